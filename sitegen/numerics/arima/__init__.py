"""ARMA likelihoods and signal extraction."""
