"""Notices for models on which X-13's result can turn on rounding, or on its starting values."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import MAY_DIFFER, Choice
from sitegen.regarima.automatic.candidate import CandidateModel
from sitegen.regarima.automatic.final_checks import factors_of
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal

_CANCELLING, _UNIT_ROOT = 0.1, 0.98
_ADVICE = "sitegen check --x13 shows whether they agree; a stated, simpler model avoids the doubt."


def doubts(candidate: CandidateModel, settings: ModelSettings) -> Iterator[Choice]:
    orders = candidate.orders
    ar, _, ma, _ = (np.roots(np.append(1.0, -f)) for f in factors_of(candidate.fit))
    if settings.arima == "auto" and orders.d and np.abs(ma).max(initial=0) > _UNIT_ROOT:
        reason = f"In {orders} the moving average all but cancels a difference"
        yield _notice("a root near 1", f"{reason}, so the programs may difference otherwise.")
    elif any(abs(a - b) < _CANCELLING for a, b in product(ar, ma)):
        reason = f"In {orders} an autoregressive and a moving-average root nearly cancel"
        yield _notice("a flat likelihood", f"{reason}, so the programs may stop on other peaks.")
    yearly = orders.seasonal_d or orders.sar or orders.sma or has_fixed_seasonal(candidate.terms)
    if settings.arima == "auto" and not yearly:
        reason = f"{orders} has no seasonal part, so it is close whether the airline model stays."
        yield _notice("little seasonality", reason)
    yield from stalling(orders)


def stalling(orders: Orders) -> Iterator[Choice]:
    if orders.sar and orders.sma and orders.ma and not orders.ar:
        reason = (
            f"The Census program often stops far from the maximum of {orders}, and an automatic "
            "choice then passes it over."
        )
        yield _notice("a model that it fits badly", reason)


def _notice(cause: str, reason: str) -> Choice:
    return Choice(MAY_DIFFER, cause, f"{reason} {_ADVICE}", notice=True)
