"""Maximum likelihood, from a robust Gaussian start (Bruce and Jurke 1992, Appendix A)."""

import math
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
from sitegen.numerics.scoring import ParameterLimits, Terms, deviations, maximize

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
# A lead in log likelihood that trig-1 does not make up on trig-6.
_OUT_OF_REACH = 3.0


@dataclass(frozen=True, eq=False)
class StructuralFit:
    """The parameters of a structural model, and how their estimation went.

    `known` holds the variances of the events in both starts. `tied` marks a fit of trig-6 that
    fell back on that of trig-1. The last search ended at the log likelihood `height`, after
    rising by `gain`.
    """

    parameters: Parameters
    known: Array
    steps: int = 0
    converged: bool = True
    tied: bool = False
    height: float = 0.0
    gain: float = 0.0


@dataclass(frozen=True, eq=False)
class _Search:
    """A likelihood to maximize from the parameters of `fit`. Its `terms` come twice."""

    fit: StructuralFit
    terms: Terms
    start: Array
    limits: ParameterLimits

    def height(self, point: Array) -> float:
        return float(self.terms(point).sum()) / 2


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
            return self._climb(self._search(self.at(start)))
        if self.specification.form == "trig-6" and self.stated is None:
            return self._by_harmonic()
        return self._climb(self._search(self._with_priors(self._robust_start())))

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
        search = self._gaussian_search(fit)
        point, limits = search.start, search.limits
        steps = np.sqrt(2) * deviations(search.terms, point)  # Terms come twice.
        points = np.clip([point, *(point + steps), *(point - steps)], limits.lower, limits.upper)
        systems = (self.specification.system(self._parameters(each)) for each in points)
        centre, *others = (gaussian_means(self.sample, system, fit.known) for system in systems)
        return np.asarray(np.square(others - centre).sum(axis=0))

    @cached_property
    def _ties(self) -> Array:
        return self.specification.ties[:, : None if self.stated is None else 0]

    def _search(self, fit: StructuralFit) -> _Search:
        return self._mixture_search(fit) if self.options.mixture else self._gaussian_search(fit)

    def _climb(self, first: _Search) -> StructuralFit:
        fit = self._maximized(first, _FINE)
        if not self.options.mixture:
            return fit
        for _ in range(_ROUNDS - 1):
            if fit.gain >= _SETTLED:
                fit = self._maximized(self._mixture_search(fit), _FINE)
        # The result rests on the parameters alone, so that freezing them reproduces it.
        converged = fit.converged and fit.gain < _UNSETTLED
        return replace(fit, known=self.at(fit.parameters).known, converged=converged)

    def _by_harmonic(self) -> StructuralFit:
        """The fit of trig-6, checked against that of trig-1, which is a special case of it.

        As in the paper, one seasonal variance is estimated before one for each harmonic.
        """
        simpler = replace(self, specification=replace(self.specification, form="trig-1"))
        rough = simpler._robust_start()
        start = self._gaussian(self._untied(rough, 1e-4 / self.sample.frequency**2))
        search = self._search(self._with_priors(start))
        rival, own = simpler._search(simpler._with_priors(rough)), self._climb(search)
        if _out_of_reach(own, search, rival):
            return own
        nested = self._untied(simpler._climb(rival))
        if self._likelihood(own) >= self._likelihood(nested):
            return own
        again = self._climb(self._search(nested))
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
        fit = self._gaussian(self.at(Parameters(self._ties @ self._free(guess))))
        again = self.at(fit.parameters)
        same = np.array_equal(again.known > 0, fit.known > 0)
        return fit if same else self._gaussian(again)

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

    def _gaussian(self, fit: StructuralFit) -> StructuralFit:
        return self._maximized(self._gaussian_search(fit), _ROUGH)

    def _gaussian_search(self, fit: StructuralFit) -> _Search:
        variances = fit.parameters.variances
        terms = self._terms(replace(fit, parameters=Parameters(variances)), 1)
        return _Search(fit, terms, self._free(variances), self._limits(mixture=False))

    def _mixture_search(self, fit: StructuralFit) -> _Search:
        """One round: the events in the starts are estimated, and then held.

        So is the filters' grouping of their Gaussian components.
        """
        now, kept = fit.parameters, self.options.kept
        known = judged_starts(self.sample, self.specification.system(now), fit.known, kept)
        fit = replace(fit, known=known)
        events = now.outlier_prior, now.shift_prior, now.event_variance, now.ramp_prior
        free, count = self._free(now.variances), self.specification.kinds + 1
        start, places = np.append(free, events[:count]), len(free) + np.delete(range(count), 2)
        likelihood, floor = self._terms(fit, kept), self.options.prior_floor

        def terms(point: Array) -> Array:
            own, priors = likelihood(point), point[places].tolist()
            log_prior = sum(floor * math.log(p) + (1 - floor) * math.log1p(-p) for p in priors)
            return np.asarray(own + 2 * _PSEUDO_PERIODS * log_prior / len(own))

        return _Search(fit, terms, start, self._limits(mixture=True))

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

    def _maximized(self, search: _Search, tolerance: float) -> StructuralFit:
        if not len(search.start):
            return search.fit
        found = maximize(search.terms, search.start, search.limits, 2 * tolerance)
        parameters, steps = self._parameters(found.point), search.fit.steps + found.steps
        fit = StructuralFit(parameters, search.fit.known, steps, found.converged)
        return replace(fit, height=found.height / 2, gain=found.gain / 2)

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
        return ParameterLimits(*np.reshape(rows, (-1, 3)).T)


def _out_of_reach(own: StructuralFit, search: _Search, rival: _Search) -> bool:
    """Whether trig-6, whose `search` ended in `own`, is too far ahead for trig-1 to be fitted.

    It must have settled, and lead both at the start and with its own variances pooled for trig-1.
    """
    shared, seasonal = np.split(own.parameters.variances, [SHARED_VARIANCES])
    pooled = np.r_[shared, seasonal.mean(), rival.start[SHARED_VARIANCES + 1 :]]
    at_start = min(search.height(search.start), own.height) - rival.height(rival.start)
    lead = min(at_start, own.height - rival.height(pooled))
    return own.converged and own.gain < _SETTLED and lead > _OUT_OF_REACH
