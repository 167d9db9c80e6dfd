"""Notices for choices on which X-13's result can turn on rounding, or on one of its faults."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import Choice
from sitegen.regarima.automatic.candidate import CandidateModel, doubt
from sitegen.regarima.automatic.final_checks import factors_of
from sitegen.regarima.estimation import Fit
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal

_AT_THE_EDGE = 0.999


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
    yield from stalling(orders)
    yield from at_the_edge(candidate.fit)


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
    """For a unit root in an autoregression, or in a moving average of several lags."""
    ar, seasonal_ar, ma, _ = factors_of(fit)
    factors = (ar, seasonal_ar, *[ma] * (len(ma) > 1))
    roots = (np.roots(np.append(1.0, -factor)) for factor in factors)
    if any(np.abs(each).max(initial=0) > _AT_THE_EDGE for each in roots):
        reason = (
            f"{fit.spec.orders} was fitted with a root on the unit circle, where the "
            "programs' searches part."
        )
        yield doubt("a root at 1", reason)
