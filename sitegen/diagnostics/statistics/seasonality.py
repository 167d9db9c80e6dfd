"""Is there seasonality to remove? The tests of table D8 (Ladiray and Quenneville 2001)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange, conventional
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components, x11_components
from sitegen.diagnostics.diagnostic import (
    SEASONALITY,
    Diagnostic,
    Evidence,
    StatisticInfo,
)
from sitegen.diagnostics.finding import Finding, Limits, Result, by_smallest_p
from sitegen.diagnostics.statistics.f_tests import FTest, between_rows, between_seasons
from sitegen.diagnostics.statistics.qs import qs_of_changes

_FLAT = "the series does not vary about its trend"
_EXACT = "the seasonal pattern repeats exactly"
_STRICT, _USUAL = 0.001, 0.05
_LARGEST_TERM = 9.0
_VERDICTS = {1.0: "present", 0.5: "probably not present", 0.0: "not present"}


class SeasonalityLimits(Limits):
    """When a series counts as not seasonal, and what is then done with it."""

    not_seasonal: Literal["adjust", "pass"] = Field(
        "adjust", description='"adjust", or "pass" to leave such a series unchanged'
    )
    seasonal_p: float = Field(0.001, gt=0, lt=1, description="a p-value, such as 0.001")


def stable_seasonality(d: Decomposition) -> Statistic:
    """The statistic "stable_f" alone."""
    return _stable(x11_components(d)).statistic(_FLAT, _EXACT)


def seasonality_tests(evidence: Evidence) -> dict[str, Statistic]:
    """QS, the three tests of table D8, and the two ways of combining those three."""
    c = evidence.components
    stable, moving, ranks = _stable(c), _moving(c), _kruskal_wallis(c)
    tests = {
        "stable_f": stable.statistic(_FLAT, _EXACT),
        "kruskal_wallis": ranks,
        "qs_original": replace(
            qs_of_changes(c, c.original), without_outliers=qs_of_changes(c, c.linearized)
        ),
        "moving_f": moving.statistic(_FLAT if stable.ratio is None else _EXACT, _EXACT),
    }
    if stable.ratio is None:
        return tests | {"m7": absent(_FLAT), "identifiable": Statistic(0.0, detail=_VERDICTS[0])}
    terms = _terms(stable.ratio, moving.ratio or 0.0)
    verdict = _verdict(stable, moving, ranks, terms)
    return tests | {
        "m7": Statistic(float(np.sqrt(sum(terms) / 2))),
        "identifiable": Statistic(verdict, detail=_VERDICTS[verdict]),
    }


def _stable(c: X11Components) -> FTest:
    return between_seasons(c.si_values, c.frequency, c.context.noise)


def _moving(c: X11Components) -> FTest:
    """Higginson (1975): does the size of the SI values differ between complete calendar years?"""
    sizes = np.abs(c.si_values[-c.context.first % c.frequency :])
    years = len(sizes) // c.frequency
    return between_rows(sizes[: years * c.frequency].reshape(years, -1), c.context.noise)


def _kruskal_wallis(c: X11Components) -> Statistic:
    """Values that differ by rounding error share their mean rank."""
    from scipy.special import chdtrc

    size, order = len(c), np.argsort(c.si_values)
    ties = np.append(0, np.cumsum(np.diff(c.si_values[order]) > c.context.noise))
    if ties[-1] == 0:
        return absent(_FLAT)
    ranks = (np.bincount(ties, np.arange(size) - (size - 1) / 2) / np.bincount(ties))[ties]
    seasons = order % c.frequency
    spread = np.sum(np.bincount(seasons, ranks) ** 2 / np.bincount(seasons))
    value = float(12 * spread / (size * (size + 1)))
    return Statistic(value, float(chdtrc(c.frequency - 1, value)))


def _terms(stable: float, moving: float) -> tuple[float, float]:
    """T1 and T2 of Lothian and Morry (1978)."""
    if stable == np.inf:
        return 0.0, 0.0
    if stable == 0:
        return _LARGEST_TERM, _LARGEST_TERM
    return min(7 / stable, _LARGEST_TERM), min(3 * moving / stable, _LARGEST_TERM)


def _verdict(stable: FTest, moving: FTest, ranks: Statistic, terms: tuple[float, float]) -> float:
    if stable.p_value >= _STRICT or (moving.p_value <= _USUAL and sum(terms) >= 2):
        return 0.0
    confirmed = ranks.p_value is not None and ranks.p_value <= _STRICT
    return 1.0 if confirmed and max(terms) < 1 else 0.5


def _finding(statistics: Mapping[str, Statistic], evidence: Evidence) -> Finding:
    limits = evidence.settings.options(SeasonalityLimits)
    finding = Finding(
        "Seasonality in the data",
        "The series shows no seasonality",
        f"not seasonal if neither test has p below {limits.seasonal_p:g}",
        "the QS and stable-seasonality tests of X-13ARIMA-SEATS",
        "raw-and-smooth",
        'Do not adjust it, since that only moves noise. grades.not_seasonal = "pass" publishes '
        "it unchanged.",
    )
    tests = {"QS": statistics["qs_original"], "stable F": statistics["stable_f"]}
    if tests["stable F"].value is None and statistics["identifiable"].value == 1:
        return replace(finding, value="the pattern repeats exactly")
    if statistics["identifiable"].value == 0 and statistics["m7"].value is None:
        return replace(finding, result="not seasonal", value="the series has no pattern at all")
    found = by_smallest_p(finding, tests, (limits.seasonal_p, limits.seasonal_p))
    turned: dict[Result, Result] = {"poor": "passed", "passed": "not seasonal"}
    return replace(found, result=turned.get(found.result, found.result))


def is_seasonal(evidence: Evidence) -> bool:
    """False only if the tests were made, and found no seasonality."""
    return _finding(evidence[DIAGNOSTIC], evidence).result != "not seasonal"


def _acceptable(settings: Settings) -> AcceptableRange:
    return AcceptableRange(high=settings.options(SeasonalityLimits).seasonal_p, of_p=True)


_STATISTICS = {
    "stable_f": StatisticInfo(
        "Stable seasonality F",
        "How clearly the months or quarters differ once the trend is removed. Over 7 is clear.",
        sources.LADIRAY_QUENNEVILLE,
        2,
        test=True,
        acceptable=_acceptable,
    ),
    "kruskal_wallis": StatisticInfo(
        "Kruskal-Wallis",
        "The test for stable seasonality on ranks, which extreme values cannot sway.",
        sources.LADIRAY_QUENNEVILLE,
        2,
        test=True,
        acceptable=conventional(high=_STRICT, of_p=True),
    ),
    "moving_f": StatisticInfo(
        "Moving seasonality F",
        "Whether the size of the seasonal swing differs from year to year.",
        sources.LADIRAY_QUENNEVILLE,
        2,
        test=True,
        acceptable=conventional(_USUAL, of_p=True),
    ),
    "identifiable": StatisticInfo(
        "Identifiable seasonality",
        "Whether the seasonality is steady enough to estimate: 1 yes, 0.5 probably not, 0 no.",
        sources.LOTHIAN_MORRY,
        1,
        acceptable=conventional(1),
    ),
    "qs_original": StatisticInfo(
        "QS, original",
        "Whether changes repeat a year and two years later. A small p-value means seasonality.",
        sources.X13_MANUAL,
        2,
        test=True,
        acceptable=_acceptable,
    ),
}

DIAGNOSTIC = Diagnostic(
    SEASONALITY,
    seasonality_tests,
    _STATISTICS,
    findings=lambda statistics, evidence: [_finding(statistics, evidence)],
    options=(SeasonalityLimits,),
)
