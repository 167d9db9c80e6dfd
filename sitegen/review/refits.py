"""A series' methods fitted again on other spans, with the shared work done once a span."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.revisions import YEARS_AHEAD, History, YearAhead, history, year_ahead
from sitegen.diagnostics.spans import SlidingSpans, as_census_holds, sliding_spans, span_windows
from sitegen.review.fitting import fit
from sitegen.review.preparing import Prepared

# Less than this gives first estimates that say little of how the series is revised today.
_FEWEST_YEARS = 4


class Refits:
    """Each method raises NotApplicable, with its reason, where the series is too short."""

    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        self._parts: dict[tuple[Period, Period, Hold], Prepared] = {}

    def on(self, whole: Decomposition, first: Period, last: Period, hold: Hold) -> Decomposition:
        return fit(self._part(first, last, hold), whole.method, whole)

    def _part(self, first: Period, last: Period, hold: Hold) -> Prepared:
        if (key := (first, last, hold)) not in self._parts:
            self._parts[key] = self._prepared.on(self._window(first, last), hold)
        return self._parts[key]

    def _window(self, first: Period, last: Period) -> Series:
        return self._prepared.series.window(first, last)

    def spans(self, whole: Decomposition, years: int, hold: Hold, threshold: float) -> SlidingSpans:
        if len(windows := span_windows(whole, years)) < 2:
            raise NotApplicable(f"two spans of {years} years need {years + 1} years of data")
        held = as_census_holds(whole, hold)
        spans = [self.on(held, first, last, hold) for first, last in windows]
        return replace(sliding_spans(spans, years, hold, threshold), other_filter=held is not whole)

    def year_ahead(self, whole: Decomposition, hold: Hold) -> YearAhead:
        year = whole.frequency
        if (count := min(YEARS_AHEAD, len(whole) // year - _FEWEST_YEARS)) < 1:
            raise NotApplicable(f"they need {_FEWEST_YEARS + 1} years of data")
        ends = [whole.end + -back * year for back in range(count, 0, -1)]
        for end in ends:
            if np.isnan(whole.original[end - whole.start]):
                raise NotApplicable(f"they need a value for {end}")
        base, *later = (self.on(whole, whole.start, end, hold) for end in ends)
        return year_ahead(base, [*later, whole], hold)

    def history(self, whole: Decomposition, years: int, hold: Hold) -> History:
        first = max(len(whole) - years * whole.frequency, _FEWEST_YEARS * whole.frequency) - 1
        ends = [
            whole.start + t for t in range(first, len(whole) - 1) if np.isfinite(whole.original[t])
        ]
        if not ends:
            raise NotApplicable(f"they need more than {_FEWEST_YEARS} years of data")
        return history(whole, list(self._vintages(whole.method, ends, hold)), hold)

    def _vintages(self, method: str, ends: list[Period], hold: Hold) -> Iterator[Decomposition]:
        """As an office works: choose afresh once a year, and estimate again each period.

        So nothing that is held has seen later data.
        """
        start, chosen, vintage = self._prepared.series.start, None, None
        for end in ends:
            if chosen is None or hold is Hold.NOTHING or end - chosen >= end.frequency:
                part, chosen = self._prepared.on(self._window(start, end), Hold.NOTHING), end
            else:
                part = part.on(self._window(start, end), hold)
            yield (vintage := fit(part, method, vintage))
