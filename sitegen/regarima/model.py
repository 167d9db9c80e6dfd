"""Extends a fitted model over the whole series: effects, gaps, forecasts and backcasts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import get_args

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import Component, FinalEffect
from sitegen.core.decomposition import Choice, Outlier
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period, season_word
from sitegen.core.scale import LOG, from_power, to_power
from sitegen.core.series import Series, Timeline
from sitegen.numerics.arima.arma import gains_for, smoothed_shocks, whiten
from sitegen.numerics.arima.least_squares import invert_factor, solve_bordered
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit
from sitegen.regarima.outliers import OutlierSearch
from sitegen.regarima.regressors.seasonal import FixedSeasonal
from sitegen.regarima.regressors.terms import Intervention, Term, UserColumn
from sitegen.regarima.sample import prior_factors, pulses, shaped

COMPONENTS: tuple[Component, ...] = get_args(Component)
_FINAL = {"AO": "ao", "TC": "tc", **dict.fromkeys(("LS", "RP", "QI", "QD", "TL"), "ls")}


@dataclass(frozen=True, eq=False)
class Model(Timeline):
    """The regARIMA model of `series`.

    The arrays run from `backcasts` periods before the series to a year past its end, or to the
    last of the `forecasts`; `observed` is the series' part. They are on the model's scale, but
    for `prior`, the known calendar factors. `linear` is the series without any effect but those
    of no component, such as the constant, predicted where it has no value. `drift` is those
    effects' part of it.

    `unextended` says that the model failed the tests of its forecasts, so X-11 is not to use them.
    """

    series: Series
    start: Period
    fit: Fit
    search: OutlierSearch
    backcasts: int
    forecasts: int
    linear: Array
    drift: Array
    predicted_errors: Callable[[], Array]
    prior: Array
    effects: dict[Term, Array]
    choices: tuple[Choice, ...]
    final: tuple[FinalEffect, ...] = ()
    unextended: bool = False

    def __len__(self) -> int:
        return len(self.series)

    @cached_property
    def errors(self) -> Array:
        """The standard errors of the series' predictions. Refits never ask for them."""
        return self.predicted_errors()

    @property
    def power(self) -> float:
        return self.fit.spec.power

    @property
    def observed(self) -> slice:
        return slice(self.backcasts, self.backcasts + len(self))

    @property
    def next_year(self) -> slice:
        return slice(self.observed.stop, self.observed.stop + self.frequency)

    @property
    def ahead(self) -> slice:
        """Next year, and any forecasts beyond it."""
        return slice(self.observed.stop, len(self.linear))

    def is_final(self, term: Term) -> bool:
        """Whether `final` keeps this outlier or regressor out of the adjusted series."""
        if isinstance(term, Intervention):
            return _FINAL.get(term.event.kind) in self.final
        own = isinstance(term, UserColumn) and term.component in ("trend", "irregular")
        return own and "user" in self.final

    def component_of(self, term: Term) -> Component | None:
        """A final effect goes with the calendar's, which is removed before every method."""
        return "calendar" if self.is_final(term) else term.component

    def has(self, component: Component) -> bool:
        return component in self._by_component

    @cached_property
    def _by_component(self) -> dict[Component | None, Array]:
        sums: dict[Component | None, Array] = {}
        for term, values in self.effects.items():
            component = self.component_of(term)
            sums[component] = sums[component] + values if component in sums else values
        return sums

    def effect(self, *components: Component) -> Array:
        chosen = (v for component, v in self._by_component.items() if component in components)
        return sum(chosen, np.zeros(len(self.linear)))

    @property
    def fixed_seasonal(self) -> Array:
        """The part of `linear` that seasonal regressors explain."""
        chosen = (v for term, v in self.effects.items() if isinstance(term.whole, FixedSeasonal))
        return sum(chosen, np.zeros(len(self.linear)))

    def restore(self, values: Array, part: slice, *components: Component) -> Array:
        """`values`, in the data's units and over `part`, with these effects put back."""
        effect = self.effect(*components)[part]
        if self.power == LOG:
            values = values * np.exp(effect)
        elif effect.any():
            with np.errstate(invalid="ignore"):
                values = from_power(to_power(values, self.power) + effect, self.power)
        return values * self.prior[part] if "calendar" in components else values

    def in_units(self, *components: Component) -> Array:
        """The extended series in the data's units, with these effects alone."""
        values = from_power(self.linear + self.effect(*components), self.power)
        return values * self.prior if "calendar" in components else values

    @property
    def outliers(self) -> tuple[Outlier, ...]:
        """Stated events and found outliers, in order of time."""
        terms = [term for term in self.fit.spec.terms if isinstance(term, Intervention)]
        return tuple(map(self._outlier, sorted(terms, key=lambda term: term.event)))

    def _outlier(self, term: Intervention) -> Outlier:
        place = self.fit.places.get(term)
        t_value = None if place is None else float(self.fit.t_values[place.start])
        size = float(self.fit.coefficients_of(term)[0])
        return Outlier(term.event.kind, term.event.first, size, t_value)


def extend(
    series: Series,
    fit: Fit,
    search: OutlierSearch,
    backcasts: int,
    forecasts: int,
    choices: tuple[Choice, ...],
    from_all: bool = False,
    missing: tuple[int, int] = (0, 0),
) -> Model:
    """The nearest `missing` backcasts and forecasts stand for data, and are filled as gaps are."""
    spec, frequency = fit.spec, series.frequency
    first, ahead = series.start + -backcasts, max(forecasts, frequency)
    values = np.full(backcasts + len(series) + ahead, np.nan)
    values[backcasts:-ahead] = series.values
    columns = {
        term: shaped(
            term, term.columns(first, len(values)), spec.orders, fit.coefficients, frequency
        )
        for term in spec.terms
    }
    effects = {term: block @ fit.coefficients_of(term) for term, block in columns.items()}
    prior = prior_factors(spec, first, len(values))
    noise = to_power(values / prior, spec.power) - sum(effects.values())
    regressors = [columns[term] for term in spec.estimated]
    begin, end = max(backcasts - missing[0], 0), len(values) - max(ahead - missing[1], 0)
    has_gaps = np.isnan(noise[begin:end]).any()
    filled = _predict(fit, noise, regressors, first)[0] if has_gaps else noise.copy()
    errors = partial(_errors, fit, noise, regressors, first)
    # In X-13, what came before the model's span does not shape the forecasts. In JDemetra+ it does.
    since = begin if from_all or fit.sample.start == series.start else fit.sample.start - first
    later = fit.sample.end - series.end if fit.sample.as_x13 else 0
    shocks_of = partial(shocks_within, later=later) if later else smoothed_shocks
    if end < len(values):
        filled[end:] = forecast_noise(fit, filled[since:end], len(values) - end, shocks_of)
    if begin:
        filled[:begin] = forecast_noise(fit, filled[begin:end][::-1], begin, shocks_of)[::-1]
    drift = sum((v for term, v in effects.items() if term.component is None), np.zeros(len(values)))
    return Model(
        *(series, series.start, fit, search, backcasts, forecasts),
        *(filled + drift, drift, errors, prior, effects, choices),
    )


def with_effects_kept(model: Model, kept: tuple[Term, ...], reason: str) -> Model:
    """The model with these terms' effects left in the series, and a notice of it."""
    if not kept:
        return model
    first, power = model.start + -model.backcasts, model.power
    factors = prior_factors(replace(model.fit.spec, terms=kept), first, len(model.linear))
    values = from_power(model.linear + sum(model.effects[term] for term in kept), power)
    notice = Choice("Effects not removed", "; ".join(t.label for t in kept), reason, notice=True)
    return replace(
        model,
        linear=to_power(values * factors, power),
        prior=model.prior / factors,
        effects={term: v for term, v in model.effects.items() if term not in kept},
        choices=(*model.choices, notice),
    )


def forecast_noise(
    fit: Fit,
    noise: Array,
    count: int,
    shocks_of: Callable[[Array, Array], Array] = smoothed_shocks,
) -> Array:
    """Forecast the noise `count` periods ahead.

    As X-13 forecasts: exactly for the moving average, given the autoregression's first values.

    What those values say of the shocks is left out, a few hundredths of a standard error.
    """
    ar, ma = fit.arma
    whole = np.convolve(ar, polynomials.differences(fit.spec.orders, fit.sample.frequency))
    if len(noise) < len(whole):
        raise NotApplicable(f"the model {fit.spec.orders} is longer than its data; shorten it")
    shocks = shocks_of(ma, np.convolve(noise, whole, "valid"))
    known = _carried_on(shocks, ma, count) - _carried_on(noise, whole, count)
    return polynomials.divided(known[:, None], whole)[:, 0]


def _carried_on(past: Array, polynomial: Array, count: int) -> Array:
    """The part of each of the next values of polynomial(B) × a series that is already known."""
    known, order = np.zeros(count), len(polynomial) - 1
    if order:
        known[:order] = np.convolve(past[-order:], polynomial)[order : order + count]
    return known


def shocks_within(ma: Array, moving: Array, later: int) -> Array:
    """The shocks of a moving average up to an origin that `later` values of the span follow.

    `later` is negative where the model's span ends before the origin.

    X-13 estimates the shocks before the start from the values up to the origin, but divides by
    the information of the whole span. That shrinks them, by much if a root is near 1.
    """
    order, count = len(ma) - 1, len(moving)
    if not order:
        return moving
    # Column j is the effect, on the later shocks, of the j-th one before the start.
    entering = np.zeros((max(count, count + later) + order, order))
    for j in range(order):
        entering[: j + 1, j] = ma[order - j :]
    effects = -polynomials.divided(entering[:-order], ma)
    plain = polynomials.divided(moving[:, None], ma)[:, 0]
    within = effects[: count + later]
    early = -np.linalg.solve(np.eye(order) + within.T @ within, effects[:count].T @ plain)
    return np.append(early, plain + effects[:count] @ early)


def _errors(fit: Fit, noise: Array, regressors: list[Array], first: Period) -> Array:
    return _predict(fit, noise, regressors, first)[1]


def _predict(fit: Fit, noise: Array, regressors: list[Array], first: Period) -> tuple[Array, Array]:
    """The noise with its missing values predicted, and the standard errors of the series there.

    A prediction is a guess less the GLS estimate of a pulse in its place. The same estimate for
    each regressor says how the error of β reaches the prediction.
    """
    places, seen = np.flatnonzero(np.isnan(noise)), np.flatnonzero(~np.isnan(noise))
    filled, count = noise.copy(), len(places)
    filled[places] = np.interp(places, seen, noise[seen])
    stacked = np.column_stack([pulses(len(noise), places), filled, *regressors])
    stacked = polynomials.difference(stacked, fit.spec.orders, first.frequency)
    ar, ma = fit.arma
    white = whiten(ar, gains_for(ar, ma, len(stacked)), stacked)
    products = white[:, : count + 1].T @ white
    factor = products[:, : count + 1].copy()
    solve_bordered(factor)
    if len(unknown := np.flatnonzero(factor.diagonal()[:-1] == 0)):
        # The fault shows at the last such period, often a forecast; the user can fill the first.
        alike = places[(places - places[unknown[0]]) % first.frequency == 0]
        period = first + int(min(alike[alike > seen[0]], default=alike[0]))
        raise NotApplicable(
            f"{period} cannot be estimated, since that {season_word(first.frequency)} has a value "
            "in too few years; supply more of them, or write 0 where nothing happened"
        )
    inverse = invert_factor(factor)
    estimates = inverse.T @ (inverse @ products[:count, count:])
    filled[places] -= estimates[:, 0]
    loadings, size = estimates[:, 1:], estimates.shape[1] - 1
    from_beta = np.sum(loadings @ fit.covariance[:size, :size] * loadings, axis=1)
    errors = np.zeros(len(noise))
    errors[places] = np.sqrt(fit.variance * np.sum(inverse**2, axis=0) + from_beta)
    return filled, errors
