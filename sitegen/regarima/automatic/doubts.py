"""Notices for choices on which X-13's result can turn on rounding, or on one of its faults."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import MAY_DIFFER, Choice
from sitegen.regarima.automatic.candidate import CandidateModel
from sitegen.regarima.automatic.final_checks import factors_of
from sitegen.regarima.estimation import Fit
from sitegen.regarima.outlier_tests import OutlierTests
from sitegen.regarima.outliers import candidates, found_in
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal

_AT_THE_EDGE, _NEARLY = 0.999, 0.85
_ADVICE = "sitegen check --x13 shows whether they agree; a stated, simpler model avoids the doubt."


def doubts(candidate: CandidateModel, settings: ModelSettings) -> Iterator[Choice]:
    orders = candidate.orders
    yearly = orders.seasonal_d or orders.sar or orders.sma or has_fixed_seasonal(candidate.terms)
    if settings.arima == "auto" and not yearly:
        reason = f"{orders} has no seasonal part, so it is close whether the airline model stays."
        yield doubt("little seasonality", reason)
    tested = "auto" in (settings.trading_day, settings.easter) or settings.aicc_tests
    if candidate.unextended and tested:
        reason = "The Census program can then keep part of an effect that it tested."
        yield doubt("no listed model passed", reason)
    tests = (test for test in candidate.fit.spec.tests if test.effect == "regressors")
    if settings.arima == "auto" and any(test.terms[0] in candidate.terms for test in tests):
        yield doubt("own regressors kept", "The Census program's second test often drops them.")
    if _has_twin_outlier(candidate):
        reason = (
            "Beside one that was found, two outliers are the same regressor. Rounding decides "
            "which one the Census program tests, and so what it deletes."
        )
        yield doubt("an outlier at its limit", reason)
    yield from stalling(orders)
    yield from at_the_edge(candidate.fit)


def _has_twin_outlier(candidate: CandidateModel) -> bool:
    """Whether an outlier that is all but significant is left out next to a found one."""
    fit, search = candidate.fit, candidate.search
    limits = np.array([[search.limit(kind)] for kind in search.kinds])
    found = np.array([term.event.first - fit.sample.start for term in found_in(fit)])
    if fit.exact or not len(found):
        return False
    sizes = np.abs(OutlierTests.of(fit, search.kinds).t_values(None)) * candidates(fit, search)
    places = np.flatnonzero((sizes > _NEARLY * limits).any(axis=0))
    return bool((np.abs(places[:, None] - found) <= 1).any())


def stalls_in_x13(orders: Orders) -> bool:
    """Whether X-13's likelihood jumps with the last bits of the coefficients.

    Its search then stops at a point that no other arithmetic reaches.
    """
    return bool(orders.sar and orders.sma and orders.ma and not orders.ar)


def stalling(orders: Orders) -> Iterator[Choice]:
    if stalls_in_x13(orders):
        reason = (
            f"The Census program mostly stops far from the maximum of {orders}, at a point that "
            "turns on rounding. An automatic choice marks this model down by the usual loss."
        )
        yield doubt("a model that it fits badly", reason)


def at_the_edge(fit: Fit) -> Iterator[Choice]:
    roots = (np.roots(np.append(1.0, -factor)) for factor in factors_of(fit)[:2])
    if any(np.abs(each).max(initial=0) > _AT_THE_EDGE for each in roots):
        reason = (
            f"{fit.spec.orders} was fitted with an autoregressive root of 1, where the "
            "programs' searches part."
        )
        yield doubt("a root at 1", reason)


def doubt(cause: str, reason: str) -> Choice:
    return Choice(MAY_DIFFER, cause, f"{reason} {_ADVICE}", notice=True)
