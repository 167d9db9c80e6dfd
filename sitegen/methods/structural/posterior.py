"""The posterior distribution of the components, given the whole series and the parameters.

A filter cannot judge the values of its diffuse start, which is the problem of Bruce and Jurke's
section 6.5. So one filter runs from each end. Each takes the events of its start from
the other, as added variances, and gives the estimates for the half that it reaches last.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from sitegen.core.arrays import Array, frozen
from sitegen.methods.structural.parameters import RAMP_SHARE
from sitegen.methods.structural.standardized import StandardizedSeries, turned
from sitegen.numerics.kalman.gaussian_sums import Filtered, run_filter
from sitegen.numerics.kalman.mixture_quantiles import mixture_quantiles
from sitegen.numerics.kalman.state_space import (
    EVENTS,
    LEVEL,
    OUTLIER,
    SEASONS,
    SHIFT,
    FilterInput,
    System,
)
from sitegen.numerics.kalman.sum_smoother import Smoothed, smooth

_CRITICAL_VALUE = 3.5
_PERIODS_AN_INTERVENTION = 6


@dataclass(frozen=True, eq=False)
class EventProbabilities:
    """The probabilities and effects of the events, by period.

    Each array has a column for outliers, one for shifts and perhaps one for ramps. An effect is the
    probability times the expected size.
    """

    probabilities: Array
    effects: Array

    @property
    def sizes(self) -> Array:
        return self.effects / np.maximum(self.probabilities, 1e-100)

    @property
    def variances(self) -> Array:
        """Each event's mean square, taking the variance of its size as the sample's unit."""
        units = (1.0, 1.0, RAMP_SHARE)[: self.effects.shape[1]]
        return self.effects * self.sizes + self.probabilities * units

    def turned(self) -> "EventProbabilities":
        signs = (1, -1, 1)[: self.effects.shape[1]]
        return EventProbabilities(turned(self.probabilities), turned(self.effects) * signs)


@dataclass(frozen=True, eq=False)
class Density:
    """A Gaussian sum for each period."""

    weights: Array
    means: Array
    variances: Array

    def quantile(self, share: float) -> Array:
        return mixture_quantiles(self.weights, self.means, self.variances, share)

    def widened(self, variances: Array) -> "Density":
        return Density(self.weights, self.means, self.variances + variances[:, None])


@dataclass(frozen=True, eq=False)
class Posterior:
    """The posterior of the components and events, in the standardized series' units.

    `ahead` is the expected seasonal of the year after the end.
    """

    trend: Density
    seasonal: Density
    ahead: Array
    events: EventProbabilities
    log_likelihood: float


@dataclass(frozen=True, eq=False)
class FilterPass:
    """A filter and its smoother, in their own direction of time.

    `smoothed` and `events` cover the last periods.
    """

    record: FilterInput
    filtered: Filtered
    smoothed: Smoothed
    events: EventProbabilities


def interventions(sample: StandardizedSeries, system: System) -> Array:
    """Added variances that absorb the clearest events in a Gaussian model.

    The statistics are those of de Jong and Penzer (1998).
    """
    known = np.zeros((len(sample), system.kinds))
    record = sample.forward(known, gaussian=True)
    for _ in range(len(sample) // _PERIODS_AN_INTERVENTION):
        smoothed = _gaussian_pass(system, record)
        scores = smoothed.scores[:, 0]
        informations = np.maximum(smoothed.informations[:, 0], 1e-9)
        squares = scores**2 / informations
        # At either end the kinds of event are one and the same: rounding must not choose.
        squares[:2, 1] = squares[:3, 2:] = squares[-1, 1:] = 0.0
        at = np.unravel_index(squares.argmax(), squares.shape)
        if not squares[at] > _CRITICAL_VALUE**2:
            break
        known[at] += squares[at] / informations[at]
    return known


def judged_starts(
    sample: StandardizedSeries, system: System, known: Array, components: int
) -> Array:
    """`known`, with the events of each start as the filter from the other end sees them."""
    count, head, tail = len(sample), len(sample.forward_gains), len(sample.backward_gains)
    late = _pass(system, sample.forward(known), components, count - tail).events
    early = _pass(system, sample.backward(known), components, count - head).events
    return np.vstack((early.turned().variances, known[head:-tail], late.variances))


def posterior(
    sample: StandardizedSeries, system: System, known: Array, components: int
) -> Posterior:
    """Combine the forward and backward passes into the posterior.

    `known` is a first guess at the events in the diffuse starts.
    """
    gaussian, (low, high) = system.spike == 0, _overlap(sample)
    if not gaussian:
        known = judged_starts(sample, system, known, components)
    forward = _pass(system, sample.forward(known, gaussian), components, low)
    backward = _pass(system, sample.backward(known, gaussian), components, len(sample) - 1 - high)
    share = np.interp(np.arange(len(sample)), (low, high), (0.0, 1.0))[:, None]
    shares = share[low:], 1 - share[: high + 1]
    one, other = forward.smoothed, _ending_with_outlier(system, backward.smoothed)
    late, early = forward.events, _events(system, other).turned()

    def blended(late: Array, early: Array) -> Array:
        return _side_by_side(shares[0] * late, shares[1] * early, len(sample))

    weights = blended(one.weights, other.weights[::-1]).reshape(len(sample), -1)
    trend, seasonal = (_density(weights, one, other, part) for part in range(2))
    events = EventProbabilities(
        blended(late.probabilities, early.probabilities).sum(axis=1),
        blended(late.effects, early.effects).sum(axis=1),
    )
    likelihood = _log_likelihood(system, forward, backward.events.turned())
    likelihood += _log_likelihood(system, backward, late.turned())
    return Posterior(trend, seasonal, _ahead(sample, forward.filtered), events, likelihood / 2)


def _side_by_side(late: Array, early: Array, count: int) -> Array:
    """[period, late or early, column], with zeros in the periods that a table does not reach."""
    both = np.zeros((count, 2, late.shape[1]))
    both[-len(late) :, 0], both[: len(early), 1] = late, early
    return both


def _density(weights: Array, forward: Smoothed, backward: Smoothed, part: int) -> Density:
    means, variances = (
        _side_by_side(late[..., part], early[::-1, :, part], len(weights)).reshape(weights.shape)
        for late, early in (
            (forward.means, backward.means),
            (forward.variances, backward.variances),
        )
    )
    return Density(weights, means, variances)


def gaussian_means(sample: StandardizedSeries, system: System, known: Array) -> Array:
    """Columns for the trend and seasonal of a Gaussian model."""
    split = _overlap(sample)[0]
    late = _gaussian_pass(system, sample.forward(known, gaussian=True), split)
    early = _gaussian_pass(system, sample.backward(known, gaussian=True), len(sample) - split)
    return np.vstack((early.means[::-1, 0], late.means[:, 0]))


def _gaussian_pass(system: System, record: FilterInput, first: int = 0) -> Smoothed:
    return smooth(system, record, run_filter(system, record, 1, first=first))


def _overlap(sample: StandardizedSeries) -> tuple[int, int]:
    """The periods over which the backward pass hands over to the forward one."""
    first, last = len(sample.forward_gains) - 1, len(sample) - len(sample.backward_gains)
    margin = max(0, (last - first) // 2 - sample.frequency // 2)
    return first + margin, last - margin


def _pass(system: System, record: FilterInput, components: int, first: int) -> FilterPass:
    filtered = run_filter(system, record, components if system.spike > 0 else 1, first=first)
    smoothed = smooth(system, record, filtered)
    return FilterPass(record, filtered, smoothed, _events(system, smoothed))


def _events(system: System, smoothed: Smoothed) -> EventProbabilities:
    weights, having = (
        smoothed.weights,
        _having(system.kinds, system.regimes, smoothed.weights.shape[1]),
    )
    scores = [weights * smoothed.scores[..., i] @ having[:, i] for i in range(system.kinds)]
    variances = system.spike, *system.jumps[1:, LEVEL, LEVEL]
    return EventProbabilities(weights @ having, np.column_stack(scores) * variances)


@cache
def _having(kinds: int, regimes: int, children: int) -> Array:
    """[child, kind of event]: 1 where the child's regime has that event, else 0."""
    return frozen((np.arange(children)[:, None] % regimes & EVENTS[:kinds]) > 0)


def _ending_with_outlier(system: System, smoothed: Smoothed) -> Smoothed:
    """Count a shift or ramp at the end of the backward pass as an outlier.

    No data can tell an unusual first value from a shift or ramp just after it.
    """
    weights = smoothed.weights.copy()
    last = weights[-1].reshape(-1, system.regimes)
    last[:, OUTLIER] += last[:, SHIFT:].sum(axis=1) * (last[:, OUTLIER] > 0)
    last[:, SHIFT:] = 0.0
    return smoothed._replace(weights=weights)


def _ahead(sample: StandardizedSeries, filtered: Filtered) -> Array:
    effects: Array = filtered.sums.weights[filtered.last] @ filtered.sums.means[filtered.last]
    return np.roll(effects[SEASONS:][: sample.frequency], -len(sample))


def _log_likelihood(system: System, run: FilterPass, judged: EventProbabilities) -> float:
    """The log likelihood of one pass.

    Its start was given its events, so their divergence from the priors is subtracted.
    """
    values = np.count_nonzero(~np.isnan(run.record.values)) - run.record.frequency - 1
    total = run.filtered.terms.sum() - 0.5 * values * np.log(2 * np.pi)
    if system.spike > 0:
        priors = system.priors[0] @ _having(system.kinds, system.regimes, system.regimes)
        p = np.clip(judged.probabilities[: run.record.settled], 1e-12, 1 - 1e-12)
        total -= np.sum(p * np.log(p / priors) + (1 - p) * np.log((1 - p) / (1 - priors)))
    return float(total)
