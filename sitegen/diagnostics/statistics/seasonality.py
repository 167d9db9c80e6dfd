"""Is there seasonality to remove? The tests of table D8 (Ladiray and Quenneville 2001)."""

import numpy as np

from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.statistics.f_tests import FTest, between_rows, between_seasons

_FLAT = "the series does not vary about its trend"
_EXACT = "the seasonal pattern repeats exactly"
_STRICT, _USUAL = 0.001, 0.05
_LARGEST_TERM = 9.0
_VERDICTS = {1.0: "present", 0.5: "probably not present", 0.0: "not present"}


def stable_f(c: X11Components) -> Statistic:
    return _stable(c).statistic(_FLAT, _EXACT)


def seasonality_tests(c: X11Components) -> dict[str, Statistic]:
    """The three tests, and the two ways of combining them."""
    stable, moving, ranks = _stable(c), _moving(c), _kruskal_wallis(c)
    tests = {
        "stable_f": stable.statistic(_FLAT, _EXACT),
        "kruskal_wallis": ranks,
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
