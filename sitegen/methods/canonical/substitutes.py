"""The ARIMA model to decompose: the series' own, or else the nearest admissible one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from sitegen.core.arima_orders import AIRLINE, Orders
from sitegen.core.arrays import Array
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import NONE
from sitegen.methods.canonical.component_models import ComponentModels, canonical_components
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.terms import Constant
from sitegen.regarima.sample import ModelSpec, Sample


@dataclass(frozen=True, eq=False)
class Decomposable:
    """A fitted ARIMA model that has an admissible decomposition.

    `constant` is the mean of the differenced series.
    """

    orders: Orders
    coefficients: Array
    constant: float
    variance: float
    components: ComponentModels
    fit: Fit


def decomposable(fit: Fit, length: int) -> Decomposable | None:
    orders, frequency = fit.spec.orders, fit.sample.frequency
    if length <= 2 * orders.lost(frequency):
        return None
    components = canonical_components(orders, fit.coefficients, frequency)
    if components is None:
        return None
    constant = fit.coefficients_of(Constant())[0] if Constant() in fit.spec.terms else 0.0
    return Decomposable(orders, fit.coefficients, float(constant), fit.variance, components, fit)


def why_not(model: Model) -> str:
    orders = model.fit.spec.orders
    if not orders.seasonal_d:
        return "has no seasonal difference"
    if len(model) <= 2 * orders.lost(model.frequency):
        return "differences away half of the series"
    return "has no admissible decomposition"


def refitted(model: Model, orders: Orders, fixed: tuple[float, ...] = ()) -> Fit:
    """Fit other orders to the series without its regression effects, on the model's span."""
    linear = (model.linear - model.fixed_seasonal)[model.observed]
    cleaned = np.where(np.isnan(model.series.values), np.nan, linear)
    part = replace(model.series, values=cleaned).window(
        model.fit.sample.start, model.fit.sample.end
    )
    own = model.fit.spec.orders
    # A further difference takes the constant's place.
    drifts = Constant() in model.fit.spec.terms
    drifts &= orders.d + orders.seasonal_d <= own.d + own.seasonal_d
    return estimate(Sample(part), ModelSpec(NONE, orders, (Constant(),) * drifts, fixed))


def nearest(model: Model) -> Decomposable:
    """The admissible model nearest to the series' own; among equally near ones, by AICC."""
    for fit in _candidates(model):
        if (found := decomposable(fit, len(model))) is not None:
            return found
    raise NotApplicable("no seasonal model can be fitted to so few values; supply more years")


def tried(model: Model, taken: Decomposable) -> Iterator[Fit]:
    """The models that were put to the test, up to the one taken."""
    yield model.fit
    if taken.fit is not model.fit:
        yield from takewhile(lambda fit: fit.spec.orders != taken.orders, _candidates(model))
        yield taken.fit


def _candidates(model: Model) -> Iterator[Fit]:
    for group in _substitute_orders(model.fit.spec.orders):
        fits = []
        for orders in dict.fromkeys(group):
            with suppress(NotApplicable):
                fits.append(refitted(model, orders))
        yield from sorted(fits, key=lambda fit: fit.aicc)


def _substitute_orders(own: Orders) -> Iterator[list[Orders]]:
    """Yield groups of substitute orders, from the nearest to the simplest.

    The models of a group are differenced alike, so that their AICCs can be compared.
    """
    usual = replace(own, sar=(), seasonal_d=1, sma=(1,))
    yield [replace(usual, sar=own.sar), usual]
    trimmed = [replace(usual, ar=own.ar[:-1]), replace(usual, ma=own.ma[:-1])]
    yield [*trimmed, Orders.of(0, own.d, own.d, 0, 1, 1), replace(usual, sma=())]
    yield [AIRLINE, replace(AIRLINE, sma=())]
    yield [Orders.of(0, 1, 0, 0, 1, 0)]
