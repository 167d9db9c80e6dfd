"""A model under consideration, with the reasons for its choices."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import MAY_DIFFER, Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import LOG
from sitegen.regarima.estimation import LOOSE, Fit, estimate
from sitegen.regarima.outlier_tests import shocks
from sitegen.regarima.outliers import OutlierSearch, find_outliers, found_in
from sitegen.regarima.regressors.terms import Constant, Intervention, Term
from sitegen.regarima.request import ModelRequest

MODEL = "ARIMA model"
_ADVICE = "sitegen check --x13 shows whether they agree; a stated, simpler model avoids the doubt."


def doubt(cause: str, reason: str) -> Choice:
    """A notice that X-13's result may differ."""
    return Choice(MAY_DIFFER, cause, f"{reason} {_ADVICE}", notice=True)


_TWINS = doubt(
    "an outlier deleted beside another",
    "Two neighbours can be the same regressor. Rounding decides which one the Census program adds, "
    "and so what it deletes.",
)


@dataclass(frozen=True, eq=False)
class CandidateModel:
    """A fit under consideration, with the choices that led to it.

    It is immutable, so discarding a step discards its choices, and they always describe `fit`.
    `unextended` says that it failed the tests of its forecasts.
    """

    fit: Fit
    search: OutlierSearch
    choices: tuple[Choice, ...] = ()
    unextended: bool = False

    @property
    def orders(self) -> Orders:
        return self.fit.spec.orders

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.fit.spec.terms

    @property
    def has_constant(self) -> bool:
        return Constant() in self.terms

    def decided(self, fit: Fit, name: str, value: str, reason: str) -> "CandidateModel":
        """A copy with this fit, and this choice in place of an earlier one of its name."""
        choices = {choice.name: choice for choice in (*self.choices, Choice(name, value, reason))}
        return replace(self, fit=fit, choices=tuple(choices.values()))

    def amended(self, fit: Fit, name: str, value: str, reason: str) -> "CandidateModel":
        """As `decided`, but the new reason is appended to the earlier one."""
        earlier = [choice.reason for choice in self.choices if choice.name == name]
        return self.decided(fit, name, value, " ".join([*earlier, reason]))

    def noting(self, notices: Iterable[Choice]) -> "CandidateModel":
        return replace(self, choices=tuple(dict.fromkeys((*self.choices, *notices))))

    def again(self) -> "CandidateModel":
        """X-13 often estimates a model anew from its last values, which moves them a little."""
        if not self.fit.sample.as_x13 or self.fit.exact:
            return self
        return replace(self, fit=self.fit.refit(self.terms, LOOSE))

    def searched(self) -> "CandidateModel":
        fit = find_outliers(self.fit, self.search, LOOSE)
        gone = (term.event.first for term in fit.deleted if isinstance(term, Intervention))
        beside = any(abs(kept.event.first - at) <= 1 for at in gone for kept in found_in(fit))
        return replace(self, fit=fit).noting([_TWINS] * beside)

    @cached_property
    def residuals(self) -> Array:
        return shocks(self.fit)

    @cached_property
    def ljung_box(self) -> float:
        """The p-value over two years of months or four of quarters; 1 if there is no test."""
        count = self.fit.count
        lags = 24 if self.fit.sample.frequency == 12 else 6 if 18 <= count <= 22 else 16
        return self.ljung_box_over(lags if lags < count else count // 2)

    def ljung_box_over(self, lags: int) -> float:
        from scipy.special import chdtrc

        count, centred = self.fit.count, self.residuals - self.residuals.mean()
        if lags <= self.orders.size or not centred.any():
            return 1.0
        sums = np.correlate(np.append(centred, np.zeros(lags)), centred, "valid")
        weighted = (sums[1:] / sums[0]) ** 2 / (count - np.arange(1, lags + 1))
        return float(chdtrc(lags - self.orders.size, count * (count + 2) * weighted.sum()))


def first_fit(request: ModelRequest, power: float) -> Fit:
    start = stated_start(request.settings) if request.sample.as_x13 else None
    if (key := request.spec(power)) not in request.sample.kept:
        request.sample.kept[key] = estimate(request.sample, key, start, LOOSE)
    return cast(Fit, request.sample.kept[key])


def first_candidate(request: ModelRequest, power: float) -> CandidateModel:
    """In X-13, stated orders go on from where its test for logs left them."""
    settings, sample = request.settings, request.sample
    tested = settings.transform == "auto" and sample.values.min() > 0
    if sample.as_x13 and tested and isinstance(settings.arima, Orders):
        with suppress(NotApplicable):
            start = first_fit(request, LOG).coefficients
            fit = estimate(sample, request.spec(power), start, LOOSE)
            return CandidateModel(fit, request.search)
    return CandidateModel(first_fit(request, power), request.search)


def stated_start(settings: ModelSettings) -> Array | None:
    orders, initial = settings.arima, settings.initial
    stated = isinstance(orders, Orders) and len(initial) == orders.size
    return np.array(initial) if stated else None


def afresh(fit: Fit, terms: tuple[Term, ...], start: Array | None = None) -> Fit | None:
    """As `attempt`, but not from the fit's coefficients."""
    with suppress(NotApplicable):
        return estimate(fit.sample, replace(fit.spec, terms=terms), start, LOOSE)
    return None


def attempt(
    fit: Fit, terms: tuple[Term, ...], orders: Orders | None = None, start: Array | None = None
) -> Fit | None:
    """The fit with these terms and orders, or None if the sample is too short for them."""
    same_orders = orders in (None, fit.spec.orders)
    if same_orders and set(terms) == set(fit.spec.terms):
        return fit
    spec = replace(fit.spec, terms=terms, orders=orders or fit.spec.orders)
    try:
        return estimate(fit.sample, spec, fit.coefficients if same_orders else start, LOOSE)
    except NotApplicable:
        return None


def without(terms: tuple[Term, ...], *dropped: Term) -> tuple[Term, ...]:
    return tuple(term for term in terms if term not in dropped)


def with_constant(terms: tuple[Term, ...], wanted: bool) -> tuple[Term, ...]:
    return without(terms, Constant()) + (Constant(),) * wanted


def counts(orders: Orders) -> tuple[int, int, int, int, int, int]:
    """p, d, q, P, D and Q."""
    ar, sar, ma, sma = map(len, orders.factors)
    return ar, orders.d, ma, sar, orders.seasonal_d, sma
