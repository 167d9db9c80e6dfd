"""The diagnostics that adjust a series again on other spans.

Each raises NotApplicable, with its reason, where the series is too short.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.diagnostics.stability import revisions
from sitegen.diagnostics.stability.sliding_spans import (
    SlidingSpans,
    as_census_holds,
    sliding_spans,
    span_windows,
)
from sitegen.review.adjustment.adjusters import Adjuster

# Less than this gives first estimates that say little of how the series is revised today.
_FEWEST_YEARS = 4


def spans(adjuster: Adjuster, years: int, hold: Hold, threshold: float) -> SlidingSpans:
    whole = adjuster.result
    if len(windows := span_windows(whole, years)) < 2:
        raise NotApplicable(f"two spans of {years} years need {years + 1} years of data")
    results = [adjuster.on(first, last, hold, as_span=True).result for first, last in windows]
    found = sliding_spans(results, years, hold, threshold)
    return replace(found, other_filter=as_census_holds(whole, hold) is not whole)


def year_ahead(adjuster: Adjuster, hold: Hold) -> revisions.YearAheadRevisions:
    whole = adjuster.result
    if (count := min(revisions.YEARS_AHEAD, len(whole) // whole.frequency - _FEWEST_YEARS)) < 1:
        raise NotApplicable(f"they need {_FEWEST_YEARS + 1} years of data")
    ends = [whole.end + -back * whole.frequency for back in range(count, 0, -1)]
    for end in ends:
        if np.isnan(whole.original[end - whole.start]):
            raise NotApplicable(f"they need a value for {end}")
    base, *later = (adjuster.on(whole.start, end, hold).result for end in ends)
    return revisions.year_ahead(base, [*later, whole], hold)


def history(adjuster: Adjuster, years: int, hold: Hold) -> revisions.RevisionHistory:
    whole = adjuster.result
    first = max(len(whole) - years * whole.frequency, _FEWEST_YEARS * whole.frequency) - 1
    ends = [whole.start + t for t in range(first, len(whole) - 1) if np.isfinite(whole.original[t])]
    if not ends:
        raise NotApplicable(f"they need more than {_FEWEST_YEARS} years of data")
    return revisions.history(whole, list(_vintages(adjuster, ends, hold)), hold)


def _vintages(whole: Adjuster, ends: list[Period], hold: Hold) -> Iterator[Decomposition]:
    """As an office works: choose afresh once a year, and estimate again each period.

    So nothing that is held has seen later data.
    """
    start, chosen, vintage = whole.result.start, None, whole
    for end in ends:
        if chosen is None or hold is Hold.NOTHING or end - chosen >= end.frequency:
            vintage, chosen = whole.on(start, end, Hold.NOTHING), end
        else:
            vintage = vintage.on(start, end, hold)
        yield vintage.result
