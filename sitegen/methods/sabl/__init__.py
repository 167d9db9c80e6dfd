"""SABL: Cleveland, Dunn and Terpenning (1978)."""

from sitegen.methods.sabl.method import METHOD, SablOptions
from sitegen.methods.sabl.power import PowerSearch

__all__ = ["METHOD", "PowerSearch", "SablOptions"]
