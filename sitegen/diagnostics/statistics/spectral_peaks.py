"""Visually significant spectral peaks (Soukup and Findley 1999), as X-13 finds them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sitegen.core.arrays import Array, frozen
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import MONTHLY
from sitegen.core.system.memo import once_each
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import conventional
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components, x11_components
from sitegen.diagnostics.diagnostic import (
    LEFT,
    Diagnostic,
    StatisticInfo,
)
from sitegen.diagnostics.statistics.residual_seasonality import RECENT_PERIODS
from sitegen.numerics.spectra import autocovariances

Kind = Literal["seasonal", "trading day"]

_ORDER = 30
# The Census program's plot is 52 stars high, and a peak stands six above its neighbours.
_STARS, _SIGNIFICANT = 52, 6
_FEWEST_FOR_TRADING_DAY = 61
_STEP = 1 / 120
# The Census program gives no warning of a peak at five or six cycles a year.
_TESTED: dict[Kind, tuple[float, ...]] = {
    "seasonal": (1 / 12, 2 / 12, 3 / 12, 4 / 12),
    "trading day": (0.3482, 0.432),
}


def _around(frequency: float) -> Array:
    return frequency + _STEP * np.arange(-1.0, 2.0)


def _plotted() -> Array:
    """Even steps, with three moved to lie around each trading-day frequency."""
    grid = _STEP * np.arange(61.0)
    for frequency in _TESTED["trading day"]:
        place = round(frequency / _STEP)
        grid[place - 1 : place + 2] = _around(frequency)
    return frozen(grid)


_FREQUENCIES = _plotted()
_CANDIDATES = [(kind, frequency) for kind, tested in _TESTED.items() for frequency in tested]
# The plotted frequencies, and then each candidate between its neighbours.
_EVALUATED = np.concatenate([_FREQUENCIES, *(_around(f) for _, f in _CANDIDATES)])
_WAVES = np.exp(-2j * np.pi * np.outer(_EVALUATED, np.arange(1, _ORDER + 1)))
_LAGS = np.abs(np.subtract.outer(np.arange(_ORDER), np.arange(_ORDER)))


@dataclass(frozen=True)
class Peak:
    """A clear peak in a spectrum.

    `stars` is its height above the higher neighbour, in 52nds of the spectrum's range.
    """

    kind: Kind
    frequency: float
    decibels: float
    stars: float


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One spectrum with its peaks.

    `name` is "adjusted series" (which is differenced) or "irregular".
    """

    name: str
    decibels: Array
    peaks: tuple[Peak, ...]


@dataclass(frozen=True, eq=False)
class SpectrumLeft:
    """The spectra of what is left after adjustment.

    `frequencies` are in cycles a month. A series that does not vary has no spectrum here.

    `periods` is the number of months, up to the last, behind the spectra.
    """

    frequencies: Array
    spectra: tuple[Spectrum, ...]
    periods: int


@once_each
def spectra_of(c: X11Components) -> SpectrumLeft | None:
    if c.frequency != MONTHLY:
        return None
    changes = np.diff(c.as_sum(c.robust_adjusted[-RECENT_PERIODS:]), max(c.differences - 1, 1))
    series = {"adjusted series": changes, "irregular": c.robust_irregular[-RECENT_PERIODS:]}
    kinds = list(_TESTED)[: 1 + (len(changes) >= _FEWEST_FOR_TRADING_DAY)]
    spectra = tuple(
        _spectrum(name, _decibels(values), kinds)
        for name, values in series.items()
        if np.ptp(values) > c.context.noise
    )
    return SpectrumLeft(_FREQUENCIES, spectra, min(len(c), RECENT_PERIODS)) if spectra else None


def peak_counts(c: X11Components) -> dict[str, Statistic]:
    left = spectra_of(c)
    if left is None:
        monthly = c.frequency == MONTHLY
        reason = "there is no irregular" if monthly else "it is defined for monthly series only"
        return dict.fromkeys(("seasonal_peaks", "trading_day_peaks"), absent(reason))
    days = _count(left, "trading day")
    if left.periods - max(c.differences - 1, 1) < _FEWEST_FOR_TRADING_DAY:
        days = absent("it needs over five years of monthly changes")
    return {"seasonal_peaks": _count(left, "seasonal"), "trading_day_peaks": days}


def _count(left: SpectrumLeft, kind: Kind) -> Statistic:
    found = {s.name: [p.frequency for p in s.peaks if p.kind == kind] for s in left.spectra}
    phrases = (f"{_listed(at, kind)} in the {name}" for name, at in found.items() if at)
    return Statistic(float(sum(map(len, found.values()))), detail="; ".join(phrases))


def _listed(frequencies: list[float], kind: Kind) -> str:
    if kind == "trading day":
        return " and ".join(f"{f:.3f}" for f in frequencies) + " cycles a month"
    cycles = ", ".join(str(round(MONTHLY * f)) for f in frequencies)
    return "1 cycle a year" if cycles == "1" else f"{cycles} cycles a year"


def _decibels(values: Array) -> Array:
    """The spectrum of an autoregression of order 30, by Yule and Walker's equations."""
    unit = np.ptp(values)
    covariances = autocovariances(values / unit, _ORDER)
    coefficients = np.linalg.solve(covariances[_LAGS], covariances[1:])
    variance = covariances[0] - coefficients @ covariances[1:]
    spectrum = variance / np.abs(1 - _WAVES @ coefficients) ** 2
    return frozen(10 * np.log10(spectrum) + 20 * np.log10(unit))


def _spectrum(name: str, decibels: Array, kinds: list[Kind]) -> Spectrum:
    plotted, nearby = np.split(decibels, [len(_FREQUENCIES)])
    star, median = float(np.ptp(plotted)) / _STARS, np.sort(plotted)[len(plotted) // 2]
    peaks = []
    for (kind, frequency), three in zip(_CANDIDATES, nearby.reshape(-1, 3).tolist(), strict=True):
        before, here, after = three
        height = here - max(before, after)
        if kind in kinds and here > median and height > _SIGNIFICANT * star:
            peaks.append(Peak(kind, frequency, here, height / star))
    return Spectrum(name, plotted, tuple(peaks))


def spectrum_left(d: Decomposition) -> SpectrumLeft | None:
    """The spectra behind the two peak counts; None where "seasonal_peaks" is absent."""
    return spectra_of(x11_components(d))


_STATISTICS = {
    "seasonal_peaks": StatisticInfo(
        "Seasonal peaks",
        "Clear peaks at seasonal frequencies in the spectra of the adjusted series and the "
        "irregular, over the last eight years. There should be none.",
        sources.SOUKUP_FINDLEY,
        0,
        acceptable=conventional(high=0),
    ),
    "trading_day_peaks": StatisticInfo(
        "Trading-day peaks",
        "Clear peaks at trading-day frequencies in the spectra of the adjusted series and the "
        "irregular, over the last eight years. There should be none.",
        sources.SOUKUP_FINDLEY,
        0,
        acceptable=conventional(high=0),
    ),
}

DIAGNOSTIC = Diagnostic(LEFT, lambda evidence: peak_counts(evidence.components), _STATISTICS)
