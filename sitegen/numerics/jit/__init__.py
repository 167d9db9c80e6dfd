"""Compiling recursions with numba."""
