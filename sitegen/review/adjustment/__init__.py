"""Adjust one series by each of its methods."""
