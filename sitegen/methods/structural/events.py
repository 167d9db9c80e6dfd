"""The events that a structural fit lists, from their posterior probabilities."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Outlier
from sitegen.core.outlier_probabilities import RAMP_REACH
from sitegen.core.period import Period
from sitegen.methods.structural.posterior import EventProbabilities
from sitegen.methods.structural.standardized import StandardizedSeries

_LISTED = 0.5


def outside_gaps(events: EventProbabilities, sample: StandardizedSeries) -> EventProbabilities:
    """The events with the gaps cleared: a shift or ramp within one moves to the next value."""
    probabilities, effects = events.probabilities.copy(), events.effects.copy()
    for gap in np.flatnonzero(np.isnan(sample.values)):
        for table in (probabilities, effects):
            table[gap + 1 : gap + 2, 1:] += table[gap, 1:]
            table[gap] = 0.0
    return EventProbabilities(probabilities, effects)


def listed_events(start: Period, events: EventProbabilities, scale: float) -> tuple[Outlier, ...]:
    """The outliers, level shifts and ramps whose probability is over a half.

    An unusual last value is listed once, as an outlier, since its kind cannot yet be known.
    """
    sizes, chances = events.sizes * scale, events.probabilities.copy()
    if chances[-1].sum() > _LISTED:
        sizes[-1, 0] = sizes[-1, chances[-1].argmax()]
        chances[-1, 0], chances[-1, 1:] = 1.0, 0.0
    found = [
        Outlier(("AO", "LS")[kind], start + int(t), float(sizes[t, kind]))
        for t, kind in np.argwhere(chances[:, :2] > _LISTED)
    ]
    if chances.shape[1] > 2:
        found += [Outlier("RP", start + t, size) for t, size in _ramps(chances[:, 2], sizes[:, 2])]
    return tuple(sorted(found, key=lambda outlier: outlier.period))


def _ramps(chances: Array, sizes: Array) -> Iterator[tuple[int, float]]:
    """Each ramp's likeliest period and its change of slope.

    A turn is seldom dated to one period, so its neighbours that turn the same way count with it.
    """
    left, periods = chances.copy(), np.arange(len(chances))
    for t in np.argsort(-chances, kind="stable").tolist():
        near = (np.abs(periods - t) <= RAMP_REACH) & (sizes * sizes[t] > 0)
        if left[t] > 0 and (total := left[near].sum()) > _LISTED:
            # Beyond a total of 1, the turn is in several steps, which add up.
            yield t, float(left[near] @ sizes[near] / min(total, 1.0))
            left[near] = 0.0
