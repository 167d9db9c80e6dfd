"""Diagnose the adjustments of one series, and try other settings."""
