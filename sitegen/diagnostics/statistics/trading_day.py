"""Are trading-day effects left in the irregular?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.calendars import Calendar
from sitegen.core.period import Period
from sitegen.diagnostics import proposals
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.diagnostic import (
    LEFT,
    Diagnostic,
    Evidence,
    Proposal,
    StatisticInfo,
)
from sitegen.diagnostics.finding import (
    FAILED,
    Finding,
    Limits,
    as_history,
    by_smallest_p,
    limit_pair,
    rule_text,
)
from sitegen.diagnostics.statistics.f_tests import f_test
from sitegen.regarima.regressors.calendar import grouped_days

_FEWEST_DEGREES = 3
_ESTIMATED_YEARS = 10


class TradingDayLimits(Limits):
    """The p-values below which trading-day effects count as left."""

    trading_day_p: tuple[float, float] = limit_pair(0.01, 0.001, "the p-values")


def trading_day_f(
    c: X11Components, first: Period | None = None, calendar: Calendar | None = None
) -> Statistic:
    """The regression on the six day contrasts, with lags of the irregular beside them.

    An estimated irregular is not white noise, and without its lags the test rejects too often.
    """
    if not (unit := _range(c)):
        return absent("there is no irregular")
    target, known, days = _regression(c, first or c.start, calendar)
    without, fewer = _fit(known, target)
    fitted, rank = _fit(np.hstack([known, days]), target)
    if rank == fewer or len(target) - rank < _FEWEST_DEGREES:
        return absent("the series is too short to tell the days apart")
    degrees = (rank - fewer, len(target) - rank)
    test = f_test(fitted - without, target - fitted, degrees, c.context.noise / unit)
    return test.statistic(
        "the irregular's past explains it", "the days explain the irregular exactly"
    )


def _range(c: X11Components) -> float:
    size = float(np.ptp(c.as_sum(c.clipped_irregular)))
    return size if size > c.context.noise else 0.0


def _regression(
    c: X11Components, first: Period, calendar: Calendar | None
) -> tuple[Array, Array, Array]:
    """The irregular from `first` on, its lags with a constant, and the day contrasts."""
    values, skipped = c.as_sum(c.clipped_irregular) / _range(c), max(first - c.start, c.frequency)
    target, *lags = (values[skipped - lag : len(values) - lag] for lag in (0, 1, 2, c.frequency))
    known = np.array([np.ones(len(target)), *lags]).T
    days = grouped_days("td7", calendar).columns(c.start + skipped, len(target))
    return target, known, days


def _persists(c: X11Components, first: Period, calendar: Calendar | None) -> bool:
    """Whether the years from `first` on show at least half of the effect found in all years."""
    target, known, days = _regression(c, c.start, calendar)
    weights = np.linalg.lstsq(np.hstack([known, days]), target, rcond=1e-10)[0][known.shape[1] :]
    target, known, days = _regression(c, first, calendar)
    columns = np.column_stack([known, days @ weights])
    return bool(np.linalg.lstsq(columns, target, rcond=1e-10)[0][-1] >= 0.5)


def _fit(columns: Array, target: Array) -> tuple[Array, int]:
    coefficients, _, rank, _ = np.linalg.lstsq(columns, target, rcond=1e-10)
    return columns @ coefficients, int(rank)


def _compute(evidence: Evidence) -> dict[str, Statistic]:
    calendar = evidence.settings.resolved_calendar
    return {"trading_day_f": trading_day_f(evidence.components, None, calendar)}


def findings(statistics: Mapping[str, Statistic], evidence: Evidence) -> Iterator[Finding]:
    limits = evidence.settings.options(TradingDayLimits)
    finding = Finding(
        "Trading-day effects left",
        "Trading-day effects are left in the adjusted series",
        f"the p-value is {rule_text(limits.trading_day_p, 'below')}",
        f"X-11's regression of the irregular on the weekdays; {sources.FINDLEY}, section 4",
        "spectrum-left",
        "Set trading_day = true. If it is set, the effect has changed: estimate it on recent "
        "years, with model_span.",
    )
    c, pair = evidence.components, limits.trading_day_p
    calendar = evidence.settings.resolved_calendar
    whole = by_smallest_p(finding, {"F": statistics["trading_day_f"]}, pair)
    if (first := limits.first_judged(c)) == c.start:
        yield whole
        return
    tests = {f"from {first} on, F": trading_day_f(c, first, calendar)}
    # Few years hold little evidence, so all of them count for an effect that is still there.
    if whole.result in FAILED and _persists(c, first, calendar):
        tests["over all years, F"] = statistics["trading_day_f"]
    elif whole.result == "passed":
        # A second look at the same data needs the stricter limit.
        pair = (pair[1], pair[1])
        rule = f"since the test on all years passes, the p-value is {rule_text(pair, 'below')}"
        finding = replace(finding, rule=rule)
    yield (recent := by_smallest_p(finding, tests, pair))
    if whole.result in FAILED and recent.result == "passed":
        whole = replace(whole, value=f"over all years, {whole.value}")
        yield as_history(whole, "Trading-day effects are left in earlier years")


def _proposals(evidence: Evidence) -> Iterator[Proposal]:
    yield from proposals.trading_days(evidence)
    d, (stated, last) = evidence.decomposition, evidence.settings.model_span
    first = Period(d.end.year - _ESTIMATED_YEARS, 1, d.frequency)
    if first > (stated or d.start) and last is None:
        changes = (("trading_day", True), ("model_span", (first, None)))
        yield Proposal(f"trading-day regressors estimated from {first} on", changes)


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
    _compute,
    _STATISTICS,
    findings=findings,
    proposals=_proposals,
    options=(TradingDayLimits,),
)
