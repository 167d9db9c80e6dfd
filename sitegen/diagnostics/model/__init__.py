"""Estimates, forecasts and checks of a regARIMA model."""
