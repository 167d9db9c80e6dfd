"""A model's specification, and the data to which it is fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Ints
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE, to_power
from sitegen.core.series import Series, Timeline
from sitegen.numerics.zero_seasons import always_zero
from sitegen.regarima import polynomials
from sitegen.regarima.regressors.stated import AiccTest, FixedTerm
from sitegen.regarima.regressors.terms import Term


@dataclass(frozen=True)
class ModelSpec:
    """The specification of a regARIMA model: its transform, orders and regression terms.

    `fixed` is empty, or has a value for each ARMA coefficient and None where it is free.

    `held` gives the coefficients of those terms that are not estimated, and `stated` those that
    the user fixes, perhaps only some of a term's. `tests` decide on terms that may not be there.
    """

    power: float
    orders: Orders
    terms: tuple[Term, ...] = ()
    fixed: tuple[float | None, ...] = ()
    held: tuple[tuple[Term, tuple[float, ...]], ...] = ()
    stated: tuple[FixedTerm, ...] = ()
    tests: tuple[AiccTest, ...] = ()

    @cached_property
    def free(self) -> tuple[int, ...]:
        if not self.fixed:
            return tuple(range(self.orders.size))
        return tuple(place for place, value in enumerate(self.fixed) if value is None)

    @cached_property
    def known(self) -> dict[Term, tuple[float, ...]]:
        """The coefficients that are not estimated. One that the user states beats a held one."""
        known = dict(self.held) | {term: term.stated for term in self.terms if term.stated}
        for term, values in self.stated:
            if term in known or None not in values:
                pairs = zip(values, known.get(term, (0.0,) * len(values)), strict=True)
                known[term] = tuple(kept if own is None else own for own, kept in pairs)
        return known

    @cached_property
    def partly_known(self) -> dict[Term, Array]:
        """The estimated terms that have fixed coefficients too, with NaN for the others."""
        return {t: np.array(v, dtype=float) for t, v in self.stated if t in self.estimated}

    @cached_property
    def estimated(self) -> tuple[Term, ...]:
        known = self.known
        return tuple(term for term in self.terms if term not in known) if known else self.terms

    @cached_property
    def shapes_regressors(self) -> bool:
        """Whether a regressor depends on ARMA coefficients that are estimated."""
        return bool(self.free) and any(term.through == "model" for term in self.terms)

    @cached_property
    def priors(self) -> tuple[Term, ...]:
        """The terms that are known factors, with nothing to estimate."""
        return tuple(term for term in self.terms if type(term).factors is not Term.factors)


def prior_factors(spec: ModelSpec, start: Period, length: int) -> Array:
    product = np.ones(length)
    for term in spec.priors:
        product *= np.asarray(term.factors(start, length))
    return product


def shaped(term: Term, columns: Array, orders: Orders, coefficients: Array, s: int) -> Array:
    """A term's columns as they act on the series, after the filter that they pass."""
    if not term.through:
        return columns
    ar, ma, delta = np.ones(1), np.ones(1), polynomials.differences(orders, s)
    if term.through == "model":
        ar, ma = polynomials.arma(orders, coefficients, s)
    return polynomials.filtered(ma, np.convolve(ar, delta), columns)


class Sample(Timeline):
    """The span of a series to which a model is fitted, with a cache of regressor columns.

    A gap holds an interpolated value, and gets a regressor that takes its error out.
    `as_x13` has every model fitted to it by X-13's optimizer. `kept` has the first fits and the
    outlier searches made on it, which the test for logs and the choice of a model share.
    """

    def __init__(self, series: Series, as_x13: bool = False) -> None:
        self.start, self.as_x13 = series.start, as_x13
        missing = np.isnan(series.values)
        self.gaps, self.values = missing.nonzero()[0], series.values.copy()
        if len(self.gaps):
            self.values[missing] = np.interp(
                self.gaps, (~missing).nonzero()[0], self.values[~missing]
            )
        self.always_zero = always_zero(series.values, series.frequency)
        self.kept: dict[object, object] = {}
        self._responses: dict[object, Array] = {}
        self._sizes: dict[object, float] = {}
        self._jacobians: dict[object, float] = {}
        self._columns: dict[Term, Array] = {}
        self._after_differences: dict[tuple[int, int], dict[object, Array]] = {}

    def __len__(self) -> int:
        return len(self.values)

    def response(self, spec: ModelSpec) -> Array:
        """The series on the model's scale."""
        key = spec.power, spec.priors
        if key not in self._responses:
            factors = prior_factors(spec, self.start, len(self))
            self._responses[key] = to_power(self.values / factors, spec.power)
        return self._responses[key]

    def size(self, spec: ModelSpec) -> float:
        """The size against which the response's rounding is measured."""
        if (key := (spec.power, spec.priors)) not in self._sizes:
            self._sizes[key] = float(np.abs(self.response(spec)).max()) + (spec.power == LOG)
        return self._sizes[key]

    def log_jacobian(self, spec: ModelSpec) -> float:
        """The log Jacobian of the transform, over the periods that differencing leaves.

        It counts the gaps, as the likelihood does; otherwise the units would decide the transform.
        """
        if spec.power == NONE and not spec.priors:
            return 0.0
        lost = spec.orders.lost(self.frequency)
        if (key := (spec.power, spec.priors, lost)) not in self._jacobians:
            slopes = 1 if spec.power == LOG else spec.power * self.response(spec)[lost:]
            self._jacobians[key] = float(np.log(np.abs(slopes / self.values[lost:])).sum())
        return self._jacobians[key]

    def columns(self, term: Term, spec: ModelSpec, coefficients: Array) -> Array:
        """A term's columns, before differencing."""
        if term not in self._columns:
            self._columns[term] = term.columns(self.start, len(self))
        return shaped(term, self._columns[term], spec.orders, coefficients, self.frequency)

    def design(self, spec: ModelSpec, coefficients: Array) -> Array:
        """The regressors, the gaps' regressors and the response, all differenced."""
        kept = self._after_differences.setdefault((spec.orders.d, spec.orders.seasonal_d), {})
        blocks = []
        for term in spec.estimated:
            if (rows := kept.get(term)) is None:
                rows = self._differenced(term, spec, coefficients)
                if term.through != "model":
                    kept[term] = rows
            blocks.append(rows)
        if spec.known or spec.stated:
            for term, some in spec.partly_known.items():
                # A column of zeros keeps its place, and nothing is estimated for it.
                place = spec.estimated.index(term)
                blocks[place] = blocks[place] * np.isnan(some)[:, None]
            return np.concatenate([*blocks, self._gaps_and_response(spec, coefficients)]).T
        if (key := (spec.power, spec.priors)) not in kept:
            kept[key] = self._gaps_and_response(spec, coefficients)
        return np.concatenate([*blocks, kept[key]]).T

    def _gaps_and_response(self, spec: ModelSpec, coefficients: Array) -> Array:
        """As differenced rows. The response is without the effects that are known."""
        response = self.response(spec)
        known: list[tuple[Term, ArrayLike]] = [*spec.known.items(), *spec.partly_known.items()]
        for term, values in known:
            if term in spec.terms:
                response = response - self.columns(term, spec, coefficients) @ np.nan_to_num(values)
        columns = response[:, None]
        if len(self.gaps):
            columns = np.column_stack([pulses(len(self), self.gaps), response])
        return polynomials.difference(columns, spec.orders, self.frequency).T.copy()

    def _differenced(self, term: Term, spec: ModelSpec, coefficients: Array) -> Array:
        """A term's columns as differenced rows."""
        rows = self.columns(term, spec, coefficients).T.copy()
        found = polynomials.difference(rows.T, spec.orders, self.frequency).T
        # What differencing cancels must be zero, so that it is seen to have no information.
        return np.where(np.abs(found) > 1e-13 * np.abs(rows).max(axis=1, keepdims=True), found, 0.0)


def pulses(length: int, places: Ints) -> Array:
    columns = np.zeros((length, len(places)))
    columns[places, np.arange(len(places))] = 1
    return columns
