"""Exact Gaussian maximum likelihood for a regression with seasonal ARIMA errors."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.errors import NotApplicable
from sitegen.core.period import season_word
from sitegen.numerics.arima.arma_likelihood import (
    AR,
    MA,
    SAR,
    Maximizer,
    Regression,
    concentrate,
    maximize,
)
from sitegen.numerics.arima.least_squares import invert_factor
from sitegen.regarima import polynomials
from sitegen.regarima.arma_factors import factors_of
from sitegen.regarima.innovational import JointLikelihood
from sitegen.regarima.iterated_gls import IteratedGls
from sitegen.regarima.regressors.terms import Term
from sitegen.regarima.sample import ModelSpec, Sample

# The gain in log-likelihood at which the search stops: for a final model, and for a candidate.
TIGHT, LOOSE = 1e-11, 1e-5

_START = 0.1  # As in X-13, so that both programs tend to reach the same local maximum.
_CLEAR_OF_EDGE = 1.02
_ROUNDING = 1e-11
_SPARE_PERIODS = 2


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted ModelSpec.

    `beta` follows the regressors: those of the terms that are estimated, then one for each gap.
    `exact` says that the model leaves nothing but rounding. `curvature` is the optimizer's last
    estimate of that of −log L in the free ARMA coefficients, or zero.
    """

    sample: Sample
    spec: ModelSpec
    coefficients: Array
    converged: bool
    exact: bool
    regression: Regression
    beta: Array
    residuals: Array
    variance: float
    log_det: float
    curvature: Array
    deleted: tuple[Term, ...] = ()  # By the outlier search that gave this fit, under as_x13.

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.spec.terms

    @property
    def design(self) -> Array:
        """The differenced regressors, then the response."""
        return self.regression.table[:, : self.regression.width]

    @property
    def count(self) -> int:
        """The periods left after differencing."""
        return len(self.residuals)

    @cached_property
    def parameters(self) -> int:
        """The number of parameters that were estimated, the variance included."""
        return len(self.spec.free) + int(np.count_nonzero(self.identified)) + 1

    @cached_property
    def identified(self) -> Mask:
        return self.regression.factor.diagonal()[:-1] > 0

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of the transformed series."""
        return -(self.count * (math.log(2 * math.pi * self.variance) + 1) + self.log_det) / 2

    @property
    def deviance(self) -> float:
        """−2 log L of the data in their own units, so that transforms can be compared."""
        return -2 * (self.log_likelihood + self.sample.log_jacobian(self.spec))

    @property
    def aicc(self) -> float:
        spare = self.count - self.parameters - 1
        return self.deviance + 2 * self.parameters * self.count / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        return self.deviance + self.parameters * math.log(self.count)

    @cached_property
    def inverse_cholesky(self) -> Array:
        """The inverse of chol(XᵀΣ⁻¹X), with zeros for the columns that are not identified."""
        return invert_factor(self.regression.factor)

    @cached_property
    def covariance(self) -> Array:
        given_arma = self.variance * self.inverse_cholesky.T @ self.inverse_cholesky
        return given_arma if self.joint_errors is None else given_arma + self.joint_errors[1]

    @cached_property
    def joint_errors(self) -> tuple[Array, Array] | None:
        """With innovational outliers: the ARMA variances, and their part of β's covariance."""
        if self.exact or not self.spec.shapes_regressors:
            return None
        return JointLikelihood(self.sample, self.spec).covariances(self.coefficients)

    @cached_property
    def t_values(self) -> Array:
        errors = np.sqrt(self.covariance.diagonal())
        return np.divide(self.beta, errors, out=np.zeros(len(errors)), where=errors > 0)

    @cached_property
    def places(self) -> dict[Term, slice]:
        """Each estimated term's columns."""
        places, start = {}, 0
        for term in self.spec.estimated:
            places[term] = slice(start, start := start + len(term.names))
        return places

    def coefficients_of(self, term: Term) -> Array:
        if (place := self.places.get(term)) is None:
            return np.array(self.spec.known[term])
        some = self.spec.partly_known.get(term)
        return self.beta[place] if some is None else self.beta[place] + np.nan_to_num(some)

    def is_fixed(self, term: Term) -> Mask:
        """Which of a term's coefficients were given, and not estimated."""
        if (some := self.spec.partly_known.get(term)) is not None:
            return ~np.isnan(some)
        return np.full(len(term.names), term not in self.places)

    def determines(self, term: Term) -> Mask:
        """Which of a term's coefficients were given, or could be estimated."""
        place = self.places.get(term)
        return self.is_fixed(term) | (False if place is None else self.identified[place])

    @property
    def noise(self) -> Array:
        """The differenced series less the regression effects."""
        design = self.design
        return design[:, -1] - design[:, :-1] @ self.beta

    @cached_property
    def arma(self) -> tuple[Array, Array]:
        return polynomials.arma(self.spec.orders, self.coefficients, self.sample.frequency)

    def refit(self, terms: tuple[Term, ...], tolerance: float = TIGHT) -> "Fit":
        """The same model with other terms, starting from these coefficients."""
        return estimate(self.sample, replace(self.spec, terms=terms), self.coefficients, tolerance)


def estimate(
    sample: Sample, spec: ModelSpec, start: Array | None = None, tolerance: float = TIGHT
) -> Fit:
    """Fit the model to the sample. Raises NotApplicable if the sample is too short for it."""
    coefficients = _starting_values(spec, start, 1.0 if sample.as_x13 else _CLEAR_OF_EDGE)
    fit = _maximize_likelihood(sample, spec, coefficients.copy(), tolerance)
    if fit.exact or not spec.shapes_regressors:
        return fit
    # That fit held the innovational outliers' regressors at their first shape, so it is only a
    # start. The likelihood can have several peaks, and a final model is tried from both starts.
    starts = [coefficients, _starting_values(spec, fit.coefficients)]
    fits = (
        _maximize_jointly(sample, spec, s, tolerance) for s in starts[: 1 + (tolerance < LOOSE)]
    )
    return max(fits, key=lambda each: each.log_likelihood)


def _maximize_jointly(sample: Sample, spec: ModelSpec, start: Array, tolerance: float) -> Fit:
    best, converged = JointLikelihood(sample, spec).maximize(start, tolerance)
    fit = _maximize_likelihood(sample, replace(spec, fixed=tuple(best.tolist())), best, tolerance)
    return replace(fit, spec=spec, converged=converged or fit.exact)


def _starting_values(spec: ModelSpec, start: Array | None, radius: float = _CLEAR_OF_EDGE) -> Array:
    values = np.array([_START] * spec.orders.size if start is None else start, dtype=np.float64)
    for factor in factors_of(spec.orders, spec.free):
        # The likelihood is flat at the edge of invertibility, so a search must not start there.
        if start is not None or len(factor.lags) > 5:
            while not factor.is_stable(values, radius if factor.kind >= MA else 1.0):
                values[factor.places] *= 0.95**factor.lags
    return _with_fixed(spec, values) if spec.fixed else values


def _with_fixed(spec: ModelSpec, values: Array) -> Array:
    for free_values in (values, np.zeros(len(values))):
        merged = np.array([free_values[k] if v is None else v for k, v in enumerate(spec.fixed)])
        factors = (polynomials.factor_polynomial(spec.orders, merged, f) for f in (AR, SAR))
        if all(map(polynomials.is_stable, factors)):
            return merged
    raise NotApplicable(
        "the fixed autoregressive coefficients are not stationary; choose smaller ones, or "
        "difference the series instead"
    )


def _maximize_likelihood(
    sample: Sample, spec: ModelSpec, coefficients: Array, tolerance: float
) -> Fit:
    design = sample.design(spec, coefficients)
    _require_room(sample, spec, design)
    layout, start = polynomials.layout_of(spec.orders, sample.frequency), coefficients.copy()
    data = Regression.of(design, layout)
    curvature = np.zeros((len(spec.free),) * 2)
    converged = not spec.free or _search(sample, spec, coefficients, data, tolerance, curvature)
    log_det, residuals = concentrate(coefficients, layout, data), data.errors
    variance, floor = float(residuals @ residuals) / len(design), least_variance(sample, spec)
    if exact := not variance > floor:
        coefficients, converged, variance = start, True, floor
        log_det = concentrate(coefficients, layout, data)
        residuals = np.zeros(len(design))
    return Fit(
        *(sample, spec, coefficients, converged, exact, data),
        *(data.beta, residuals, variance, log_det, curvature),
    )


def _search(
    sample: Sample,
    spec: ModelSpec,
    values: Array,
    data: Regression,
    tolerance: float,
    curvature: Array,
) -> bool:
    """Move the free coefficients among `values`, in place, and return whether that converged."""
    if sample.as_x13:
        free, design = np.array(spec.free), data.table[:, : data.width]
        search = IteratedGls(spec.orders, sample.frequency, free, design)
        if search.can_start(values):
            return search.maximize(values, max(tolerance, LOOSE))
    return climb(sample, spec, values, maximize, data, tolerance, curvature)


def climb(
    sample: Sample,
    spec: ModelSpec,
    values: Array,
    maximize: Maximizer,
    data: object,
    tolerance: float,
    curvature: Array,
) -> bool:
    """`_search` with our own optimizer, which leaves the moving averages invertible."""
    free, layout = np.array(spec.free), polynomials.layout_of(spec.orders, sample.frequency)
    averages = [f for f in factors_of(spec.orders, spec.free) if f.kind >= MA and f.any_free]
    bounded = np.zeros(4, dtype=bool)
    for factor in averages:
        bounded[factor.kind] = not factor.can_flip and factor.is_stable(values)
    converged = maximize(values, layout, free, bounded, data, tolerance, curvature)
    if not converged and len(rest := free[~bounded[layout[free, 1]]]) not in (0, len(free)):
        # A bounded factor is stuck at its edge, but the others can still improve.
        maximize(values, layout, rest, bounded, data, tolerance, np.zeros((len(free),) * 2))
    if outside := [f for f in averages if f.can_flip and not f.is_stable(values)]:
        for factor in outside:
            factor.flip(values)
        maximize(values, layout, free[:0], bounded, data, tolerance, curvature)
    return converged


def least_variance(sample: Sample, spec: ModelSpec) -> float:
    """A model that leaves no more than this fits exactly."""
    return max((_ROUNDING * sample.size(spec)) ** 2, 1e-300)


def _require_room(sample: Sample, spec: ModelSpec, design: Array) -> None:
    needed = design.shape[1] + len(spec.free) + _SPARE_PERIODS
    if len(design) < needed:
        needed += spec.orders.lost(sample.frequency)
        raise NotApplicable(
            f"the model {spec.orders} with {design.shape[1] - 1} regressors and gaps needs "
            f"{needed} {season_word(sample.frequency)}s, and {sample.start} to {sample.end} gives "
            f"{len(sample)}; supply more years, or choose a smaller model"
        )
