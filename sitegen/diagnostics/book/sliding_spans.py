"""What the sliding-spans plots of Bruce and Jurke (1992), (h) and (i), show beside the measures."""

import math

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.decomposition import Decomposition
from sitegen.core.scale import LOG
from sitegen.diagnostics.common.additive_components import LOG_POINTS
from sitegen.diagnostics.common.boxplots import Box, season_boxes
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans, SpanDifferences

_MOST_BINS = 30


def histogram(measure: SpanDifferences) -> tuple[Ints, Array]:
    """Counts and edges. The threshold is an edge, and a value on an edge counts below it."""
    values = measure.values[np.isfinite(measure.values)]
    reach = max(float(values.max()), measure.threshold)
    parts = next((n for n in (12, 6, 3, 2) if reach * n <= _MOST_BINS * measure.threshold), 1)
    count = int(np.ceil(reach * parts / measure.threshold))
    edges = measure.threshold * (np.arange(min(count, _MOST_BINS) + 1) / parts)
    # Only with bins as wide as the threshold can values lie beyond: the last bin takes them.
    edges[-1] = max(edges[-1], reach)
    bins = (np.searchsorted(edges, values) - 1).clip(0)
    return np.bincount(bins, minlength=len(edges) - 1), edges


def change_boxes(spans: SlidingSpans) -> list[Box]:
    tested = np.isfinite(spans.change.values)
    return season_boxes(spans.change.values[tested], spans.seasons[tested], spans.frequency)


def outlier_steps(d: Decomposition) -> tuple[Array, Array]:
    """The level shifts added up from the start, and each other outlier's size; NaN elsewhere.

    Both are under the method's power, with logs multiplied by 100.
    """
    steps, spikes = np.zeros(len(d)), np.full(len(d), np.nan)
    for outlier in d.outliers:
        if not 0 <= (place := outlier.period - d.start) < len(d):
            continue
        if outlier.kind == "LS":
            steps[place:] += outlier.size
        else:
            spikes[place] = outlier.size + (0.0 if math.isnan(spikes[place]) else spikes[place])
    unit = LOG_POINTS if d.power == LOG else 1.0
    return unit * steps, unit * spikes
