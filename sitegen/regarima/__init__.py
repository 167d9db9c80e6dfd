"""Regression with ARIMA errors: calendar effects, outliers and model choice."""
