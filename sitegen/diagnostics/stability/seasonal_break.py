"""A sudden and lasting change in the seasonal pattern, which smooth seasonals only blur."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import MONTHLY, Period
from sitegen.core.scale import LOG
from sitegen.diagnostics.common.acceptable_range import AcceptableRange
from sitegen.diagnostics.common.additive_components import LOG_POINTS, additive_components
from sitegen.diagnostics.common.glossary import UNUSUAL_PERIODS, GlossaryTerm
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.diagnostic import (
    STABILITY,
    Column,
    Diagnostic,
    Evidence,
)
from sitegen.diagnostics.finding import Finding, Limits, limit_pair, result_above, rule_text
from sitegen.regarima.model import Model

_SIDE = 3  # Years on each side. Their median is not moved by one outlier.
_FEWEST_YEARS = 8
# The median of the squares of a normal variable, as a share of their mean.
_MEDIAN_SQUARE = 0.455


class BreakLimits(Limits):
    """The limits of the jump in the seasonal pattern."""

    break_ratio: tuple[float, float] = limit_pair(4.0, 5.0, "the ratios")


@dataclass(frozen=True, eq=False)
class SeasonalBreak:
    """How far the seasonal pattern jumps at each date.

    `ratios` has, for each period from `start`, the squared jump in the year that it begins.

    The unit is the usual squared difference between neighbouring three-year patterns, so that a
    pattern which drifts steadily gives ratios near 1.
    """

    start: Period
    ratios: Array

    @property
    def ratio(self) -> float:
        return float(self.ratios.max())

    @property
    def period(self) -> Period:
        """The middle of the periods that fit about equally well."""
        close = np.flatnonzero(self.ratios >= 0.9 * self.ratio)
        return self.start + int(close[len(close) // 2])


def seasonal_break(d: Decomposition) -> SeasonalBreak | NotComputed:
    year, parts = d.frequency, additive_components(d)
    if len(d) < _FEWEST_YEARS * year:
        return NotComputed(f"it needs {_FEWEST_YEARS} years")
    raw = parts.raw_seasonal
    if (model := d.extra(Model)) is not None and model.power == parts.power:
        stated = model.effect("seasonal")[model.observed]
        raw = raw - stated * (LOG_POINTS if parts.power == LOG else 1)
    windows = np.lib.stride_tricks.sliding_window_view(raw, (_SIDE - 1) * year + 1)
    patterns = np.median(windows[:, ::year], axis=1)
    squares = (patterns[_SIDE * year :] - patterns[: -_SIDE * year]) ** 2
    # Three-year differences that hold no break set the scale, and most of them hold none.
    yearly = np.median((raw[year:] - raw[:-year]) ** 2) * _MEDIAN_SQUARE
    usual = max(np.median(squares), yearly, parts.resolution**2, 1e-300) / _MEDIAN_SQUARE
    ratios = np.convolve(squares, np.ones(year) / year, "valid") / usual
    # A mean of four squares strays further than one of twelve; this puts both on one scale.
    return SeasonalBreak(d.start + _SIDE * year, 1 + (ratios - 1) * np.sqrt(year / MONTHLY))


def _finding(jump: SeasonalBreak | NotComputed, evidence: Evidence) -> Finding:
    limits = evidence.settings.options(BreakLimits)
    finding = Finding(
        "A break in the seasonal pattern",
        "The seasonal pattern changes suddenly",
        f"the ratio is {rule_text(limits.break_ratio, 'above')}",
        "sitegen's own test, calibrated by simulation",
        "seasonal-break",
        "State the break in events (written like so1990-12, for a changed month), or start "
        "the span after it.",
    )
    if isinstance(jump, NotComputed):
        return replace(finding, result="not computed", value=jump.reason)
    value = f"the squared jump near {jump.period} is {jump.ratio:.1f} times the usual"
    return replace(finding, result=result_above(jump.ratio, limits.break_ratio), value=value)


DIAGNOSTIC: Diagnostic[SeasonalBreak | NotComputed] = Diagnostic(
    STABILITY,
    lambda evidence: seasonal_break(evidence.decomposition),
    columns=(
        Column(
            "break_ratio",
            "Seasonal break ratio",
            1,
            acceptable=lambda settings: AcceptableRange(
                high=settings.options(BreakLimits).break_ratio[0]
            ),
        ),
    ),
    numbers=lambda jump: {"break_ratio": jump.ratio} if isinstance(jump, SeasonalBreak) else {},
    findings=lambda jump, evidence: [_finding(jump, evidence)],
    options=(BreakLimits,),
    terms=(
        GlossaryTerm(
            *("seasonal-break", "Seasonal break", "seasonal breaks?"),
            "A sudden change in the yearly pattern. Methods expect slow change, so they adjust the "
            "years on both sides of it badly.",
            group=UNUSUAL_PERIODS,
        ),
    ),
)
