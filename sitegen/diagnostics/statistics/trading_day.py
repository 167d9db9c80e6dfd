"""Are trading-day effects left in the irregular?"""

from collections.abc import Iterator, Mapping

import numpy as np

from sitegen.core.arrays import Array
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.diagnostic import (
    LEFT,
    Diagnostic,
    Evidence,
    StatisticInfo,
)
from sitegen.diagnostics.finding import Finding, Limits, by_smallest_p, limit_pair, rule_text
from sitegen.diagnostics.statistics.f_tests import f_test
from sitegen.regarima.regressors.calendar import TradingDay

_FEWEST_DEGREES = 3


class TradingDayLimits(Limits):
    """The p-values below which trading-day effects count as left."""

    trading_day_p: tuple[float, float] = limit_pair(0.01, 0.001, "the p-values")


def trading_day_f(c: X11Components) -> Statistic:
    """The regression on the six day contrasts, with lags of the irregular beside them.

    An estimated irregular is not white noise, and without its lags the test rejects too often.
    """
    values = c.as_sum(c.clipped_irregular)
    if np.ptp(values) <= c.context.noise:
        return absent("there is no irregular")
    unit = np.ptp(values)
    windows = np.lib.stride_tricks.sliding_window_view(values / unit, c.frequency + 1)[:, ::-1]
    target = windows[:, 0]
    known = np.column_stack([np.ones(len(target)), windows[:, [1, 2, c.frequency]]])
    days = TradingDay().columns(c.start + c.frequency, len(target))
    without, fewer = _fit(known, target)
    fitted, rank = _fit(np.hstack([known, days]), target)
    if rank == fewer or len(target) - rank < _FEWEST_DEGREES:
        return absent("the series is too short to tell the days apart")
    degrees = (rank - fewer, len(target) - rank)
    test = f_test(fitted - without, target - fitted, degrees, c.context.noise / unit)
    return test.statistic(
        "the irregular's past explains it", "the days explain the irregular exactly"
    )


def _fit(columns: Array, target: Array) -> tuple[Array, int]:
    coefficients, _, rank, _ = np.linalg.lstsq(columns, target, rcond=1e-10)
    return columns @ coefficients, int(rank)


def findings(statistics: Mapping[str, Statistic], evidence: Evidence) -> Iterator[Finding]:
    limits = evidence.settings.options(TradingDayLimits)
    finding = Finding(
        "Trading-day effects left",
        "Trading-day effects are left in the adjusted series",
        f"the p-value is {rule_text(limits.trading_day_p, 'below')}",
        f"X-11's regression of the irregular on the weekdays; {sources.FINDLEY}, section 4",
        "spectrum-left",
        "Set trading_day = true. If it is set, the effect has changed: try a later span.",
    )
    yield by_smallest_p(finding, {"F": statistics["trading_day_f"]}, limits.trading_day_p)


_STATISTICS = {
    "trading_day_f": StatisticInfo(
        "Trading-day F",
        "Whether the irregular follows the number of each weekday. A small p-value means that "
        "trading-day effects are left.",
        sources.LADIRAY_QUENNEVILLE,
        2,
        test=True,
        acceptable=lambda settings: AcceptableRange(
            settings.options(TradingDayLimits).trading_day_p[0], of_p=True
        ),
    ),
}

DIAGNOSTIC = Diagnostic(
    LEFT,
    lambda evidence: {"trading_day_f": trading_day_f(evidence.components)},
    _STATISTICS,
    findings=findings,
    options=(TradingDayLimits,),
)
