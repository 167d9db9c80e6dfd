"""Power transformations, and the two ways in which components combine."""

from typing import Literal

import numpy as np

from sitegen.core.arrays import Array

Mode = Literal["multiplicative", "additive"]

LOG = 0.0
NONE = 1.0


def to_power(values: Array, power: float) -> Array:
    """x^p, log x at 0, and −x^p below 0, which keeps the order (Cleveland et al. 1978)."""
    if power == NONE:
        return values
    if power == LOG:
        return np.log(values)
    return np.asarray(np.sign(power) * values**power)


def from_power(values: Array, power: float) -> Array:
    """The inverse of `to_power`; NaN where a value lies outside its range."""
    if power == NONE:
        return values
    if power == LOG:
        return np.exp(values)
    signed = np.sign(power) * values
    return np.asarray(np.where(signed > 0, signed, np.nan) ** (1 / power))


def power_name(power: float) -> str:
    names = {LOG: "log", NONE: "none", 0.5: "square root"}
    return names.get(power, f"power {power:g}")


def mode_for(power: float) -> Mode:
    """The mode in which components are reported under this power.

    Every power but 1 needs positive data, so its components can be given as factors.
    """
    return "additive" if power == NONE else "multiplicative"


def neutral(mode: Mode) -> float:
    """The value of a component that has no effect."""
    return 1.0 if mode == "multiplicative" else 0.0


def remove(whole: Array, part: Array, mode: Mode) -> Array:
    return whole / part if mode == "multiplicative" else whole - part


def combine(first: Array, second: Array, mode: Mode) -> Array:
    return first * second if mode == "multiplicative" else first + second
