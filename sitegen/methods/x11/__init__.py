"""X-11 (Shiskin, Young and Musgrave 1967), as the Census Bureau's X-13ARIMA-SEATS computes it."""

from sitegen.methods.x11.method import METHOD, estimate, tables_for, with_remedy
from sitegen.methods.x11.options import X11Options
from sitegen.methods.x11.passes import x11
from sitegen.methods.x11.tables import HeldFilters, X11Tables

__all__ = [
    "METHOD",
    "HeldFilters",
    "X11Options",
    "X11Tables",
    "estimate",
    "tables_for",
    "with_remedy",
    "x11",
]
