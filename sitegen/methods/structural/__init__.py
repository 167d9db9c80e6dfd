"""Structural models with Gaussian sums (Bruce and Jurke 1992)."""

from sitegen.methods.structural.extras import Structural
from sitegen.methods.structural.family import BSM, BSM_CONS, TRIG_1, TRIG_6
from sitegen.methods.structural.parameters import RAMP_SHARE

__all__ = ["BSM", "BSM_CONS", "RAMP_SHARE", "TRIG_1", "TRIG_6", "Structural"]
