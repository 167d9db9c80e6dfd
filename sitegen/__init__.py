"""Seasonal adjustment by every major method, reviewed in a static site."""
