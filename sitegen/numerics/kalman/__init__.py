"""Kalman filters and smoothers for Gaussian mixtures."""
