"""A monthly or quarterly series."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array, Ints, frozen
from sitegen.core.period import Period


class Timeline:
    """The periods of anything that has a start and a length."""

    start: Period

    def __len__(self) -> int:
        raise NotImplementedError

    @property
    def frequency(self) -> int:
        return self.start.frequency

    @property
    def end(self) -> Period:
        return self.start + (len(self) - 1)

    @property
    def periods(self) -> list[Period]:
        return [self.start + step for step in range(len(self))]

    @property
    def seasons(self) -> Ints:
        """Each period's month or quarter, counted from 0."""
        return self._ordinals() % self.frequency

    @property
    def years(self) -> Ints:
        return self._ordinals() // self.frequency

    @property
    def times(self) -> Array:
        """Decimal years, for time axes."""
        return self._ordinals() / self.frequency

    def _ordinals(self) -> Ints:
        return np.arange(self.start.ordinal, self.start.ordinal + len(self), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Series(Timeline):
    """Consecutive values from `start`; a gap is NaN. `name` is the name in `file`."""

    id: str
    name: str
    start: Period
    values: Array
    file: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen(self.values))

    def __len__(self) -> int:
        return len(self.values)

    def window(self, first: Period, last: Period) -> "Series":
        """The part from `first` to `last`, less any gaps at its ends. It may be empty."""
        low = max(first - self.start, 0)
        part = self.values[low : max(last - self.start + 1, 0)]
        seen = np.flatnonzero(~np.isnan(part))
        if not len(seen):
            return replace(self, start=first, values=part[:0])
        start = self.start + (low + int(seen[0]))
        return replace(self, start=start, values=part[seen[0] : seen[-1] + 1])
