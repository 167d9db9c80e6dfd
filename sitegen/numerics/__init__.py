"""Filters, smoothers, polynomials and spectra: arrays in, arrays out."""
