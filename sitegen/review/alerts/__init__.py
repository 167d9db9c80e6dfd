"""Alerts: what happened to a series in this release that someone must look at."""
