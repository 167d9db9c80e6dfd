"""Maximum likelihood, from a robust Gaussian start (Bruce and Jurke 1992, Appendix A)."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array
from sitegen.methods.structural.options import HIGHEST_PRIOR, StructuralOptions
from sitegen.methods.structural.parameters import SHARED_VARIANCES, Parameters
from sitegen.methods.structural.posterior import (
    Posterior,
    gaussian_means,
    interventions,
    judged_starts,
    posterior,
)
from sitegen.methods.structural.standardized import StandardizedSeries
from sitegen.methods.structural.systems import Specification
from sitegen.numerics.kalman.gaussian_sums import fixed_grouping
from sitegen.numerics.scoring import Maximum, ParameterLimits, Terms, deviations, maximize

# Variances are in the sample's units, in which the differenced series has about 1.
_LEAST_IRREGULAR = 1e-5
_LEAST_VARIANCE = 1e-10
_GREATEST_VARIANCE = 1e7
_LEAST_EVENT_VARIANCE = 25.0
_FIRST_GUESS = (0.1, 0.1, 1e-3)
# The priors are estimated as if so many more periods had had events at the floor's rate. Else a
# borderline event in a short series raises its own prior, and its probability jumps.
_PSEUDO_PERIODS = 100

# Tolerances, as gains in log likelihood.
_ROUGH, _FINE, _SETTLED, _UNSETTLED = 0.02, 1e-3, 0.05, 0.5
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class StructuralFit:
    """The parameters of a structural model, and how their estimation went.

    `known` holds the variances of the events in both starts. `tied` marks a fit of trig-6 that
    fell back on that of trig-1.
    """

    parameters: Parameters
    known: Array
    steps: int = 0
    converged: bool = True
    tied: bool = False


@dataclass(frozen=True, eq=False)
class Estimator:
    """The maximum-likelihood estimator of one structural model for one series.

    `stated` variances are not estimated.
    """

    sample: StandardizedSeries
    specification: Specification
    options: StructuralOptions
    stated: Array | None = None
    _posteriors: dict[StructuralFit, Posterior] = field(default_factory=dict, init=False)

    @property
    def parameter_count(self) -> int:
        return int(self._ties.shape[1]) + (self.specification.kinds + 1) * self.options.mixture

    def at(self, parameters: Parameters) -> StructuralFit:
        if not self.options.mixture:
            return StructuralFit(parameters, np.zeros((len(self.sample), 2)))
        return StructuralFit(
            parameters, interventions(self.sample, self.specification.system(parameters))
        )

    def estimate(self, start: Parameters | None = None) -> StructuralFit:
        if start is not None:
            return self._climb(self.at(start))
        if self.specification.form == "trig-6" and self.stated is None:
            return self._by_harmonic()
        return self._climb(self._with_priors(self._robust_start()))

    def posterior(self, fit: StructuralFit) -> Posterior:
        if fit not in self._posteriors:
            system = self.specification.system(fit.parameters)
            self._posteriors[fit] = posterior(self.sample, system, fit.known, self.options.kept)
        return self._posteriors[fit]

    def parameter_uncertainty(self, fit: StructuralFit) -> Array:
        """What estimating the variances adds to the mean square errors of trend and seasonal.

        The estimates' variance over the variances' errors counts twice, since the errors that
        the model states fall short by as much again (Prasad and Rao 1990). It is taken from
        the Gaussian model that knows the events.
        """
        if self.stated is not None:
            return np.zeros((len(self.sample), 2))
        point, limits = self._free(fit.parameters.variances), self._limits(mixture=False)
        steps = np.sqrt(2) * deviations(self._gaussian_terms(fit), point)  # Terms come twice.
        points = np.clip([point, *(point + steps), *(point - steps)], limits.lower, limits.upper)
        systems = (self.specification.system(self._parameters(each)) for each in points)
        centre, *others = (gaussian_means(self.sample, system, fit.known) for system in systems)
        return np.asarray(np.square(others - centre).sum(axis=0))

    @cached_property
    def _ties(self) -> Array:
        return self.specification.ties[:, : None if self.stated is None else 0]

    def _climb(self, fit: StructuralFit) -> StructuralFit:
        if not self.options.mixture:
            return self._gaussian(fit, _FINE)
        for _ in range(_ROUNDS):
            fit, gain = self._mixture(fit)
            if gain < _SETTLED:
                break
        # The result rests on the parameters alone, so that freezing them reproduces it.
        converged = fit.converged and gain < _UNSETTLED
        return replace(self.at(fit.parameters), steps=fit.steps, converged=converged)

    def _by_harmonic(self) -> StructuralFit:
        """The fit of trig-6, which is never less likely than that of trig-1, a special case of it.

        As in the paper, one seasonal variance is estimated before one for each harmonic.
        """
        simpler = replace(self, specification=replace(self.specification, form="trig-1"))
        rough = simpler._robust_start()
        start = self._gaussian(self._untied(rough, 1e-4 / self.sample.frequency**2), _ROUGH)
        own = self._climb(self._with_priors(start))
        nested = self._untied(simpler._climb(simpler._with_priors(rough)))
        if self._likelihood(own) >= self._likelihood(nested):
            return own
        again = self._climb(nested)
        # A climb takes the events of the starts as given and weighs the priors, so may end lower.
        if (loss := self._likelihood(nested) - self._likelihood(again)) > 0:
            return replace(nested, converged=again.converged, tied=loss > _SETTLED)
        return again

    def _untied(self, fit: StructuralFit, least: float = 0.0) -> StructuralFit:
        """A fit of trig-1, with its seasonal variance given to each harmonic."""
        variances = fit.parameters.variances
        seasonal = np.full(self.sample.frequency // 2, max(variances[-1], least))
        variances = np.append(variances[:SHARED_VARIANCES], seasonal)
        return replace(fit, parameters=replace(fit.parameters, variances=variances))

    def _likelihood(self, fit: StructuralFit) -> float:
        return self.posterior(fit).log_likelihood

    def _robust_start(self) -> StructuralFit:
        """A rough Gaussian fit that allows for the clearest events."""
        if self.stated is not None:
            return self.at(Parameters(self.stated))
        form, frequency = self.specification.form, self.sample.frequency
        guess = np.append(_FIRST_GUESS, 0.2 / frequency**2 if form == "trig-1" else 0.02)
        fit = self._gaussian(self.at(Parameters(self._ties @ self._free(guess))), _ROUGH)
        again = self.at(fit.parameters)
        same = np.array_equal(again.known > 0, fit.known > 0)
        return fit if same else self._gaussian(again, _ROUGH)

    def _with_priors(self, fit: StructuralFit) -> StructuralFit:
        if not self.options.mixture:
            return fit
        outliers, shifts, *ramps = (fit.known > 0).mean(axis=0)
        steps = fit.known[:, :2]
        large = steps.sum() / max(np.count_nonzero(steps), 1)
        point = np.append(self._free(fit.parameters.variances), (outliers, shifts, large, *ramps))
        limits = self._limits(mixture=True)
        return StructuralFit(
            self._parameters(np.clip(point, limits.lower, limits.upper)), fit.known
        )

    def _gaussian(self, fit: StructuralFit, tolerance: float) -> StructuralFit:
        if self.stated is not None:
            return fit
        start, limits = self._free(fit.parameters.variances), self._limits(mixture=False)
        return self._after(fit, maximize(self._gaussian_terms(fit), start, limits, 2 * tolerance))

    def _gaussian_terms(self, fit: StructuralFit) -> Terms:
        return self._terms(replace(fit, parameters=Parameters(fit.parameters.variances)), 1)

    def _mixture(self, fit: StructuralFit) -> tuple[StructuralFit, float]:
        """One round: estimate the events in the starts, then maximize the likelihood.

        The filters' grouping of their Gaussian components is held fixed meanwhile.
        """
        now, kept = fit.parameters, self.options.kept
        known = judged_starts(self.sample, self.specification.system(now), fit.known, kept)
        fit = replace(fit, known=known)
        events = now.outlier_prior, now.shift_prior, now.event_variance, now.ramp_prior
        free, count = self._free(now.variances), self.specification.kinds + 1
        start, places = np.append(free, events[:count]), len(free) + np.delete(range(count), 2)
        likelihood, floor = self._terms(fit, kept), self.options.prior_floor

        def terms(point: Array) -> Array:
            own, priors = likelihood(point), point[places]
            log_prior = np.sum(floor * np.log(priors) + (1 - floor) * np.log1p(-priors))
            return np.asarray(own + 2 * _PSEUDO_PERIODS * log_prior / len(own))

        found = maximize(terms, start, self._limits(mixture=True), 2 * _FINE)
        return self._after(fit, found), found.gain / 2

    def _terms(self, fit: StructuralFit, components: int) -> Terms:
        """The likelihood terms of both directions, so that reversing time changes nothing."""
        system, gaussian = self.specification.system, components == 1
        ways = self.sample.forward, self.sample.backward
        now = system(fit.parameters)
        runs = [fixed_grouping(now, way(fit.known, gaussian), components) for way in ways]

        def terms(point: Array) -> Array:
            trial = system(self._parameters(point))
            return np.concatenate([run(trial) for run in runs])

        return terms

    def _after(self, fit: StructuralFit, found: Maximum) -> StructuralFit:
        steps = fit.steps + found.steps
        return StructuralFit(self._parameters(found.point), fit.known, steps, found.converged)

    def _free(self, variances: Array) -> Array:
        return variances[: self._ties.shape[1]]

    def _parameters(self, point: Array) -> Parameters:
        ties = self._ties
        free, events = point[: ties.shape[1]], point[ties.shape[1] :]
        return Parameters(ties @ free if self.stated is None else self.stated, *events.tolist())

    def _limits(self, mixture: bool) -> ParameterLimits:
        rows = [(_LEAST_VARIANCE, _GREATEST_VARIANCE, 0.0)] * self._ties.shape[1]
        if rows:
            rows[0] = (_LEAST_IRREGULAR, _GREATEST_VARIANCE, 0.0)
        if mixture:
            prior = (self.options.prior_floor, HIGHEST_PRIOR, 1.0)
            rows += [prior] * 2
            rows.append((_LEAST_EVENT_VARIANCE, _GREATEST_VARIANCE, 1.0))
            rows += [prior] * self.specification.has_ramp_events
        return ParameterLimits(*np.array(rows).T)
