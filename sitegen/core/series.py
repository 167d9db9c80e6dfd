"""A monthly or quarterly series."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array, Ints, frozen
from sitegen.core.errors import NotApplicable, SitegenError
from sitegen.core.period import Period, season_word


class Timeline:
    """A base class that gives the periods of anything with a start and a length."""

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
    def season_slices(self) -> list[slice]:
        """The places of each month or quarter, from the first of the year."""
        first, frequency = self.start.season - 1, self.frequency
        return [slice((season - first) % frequency, None, frequency) for season in range(frequency)]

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
    """A monthly or quarterly series.

    `values` are consecutive from `start`, and a gap is NaN. `name` is the series' name in `file`.
    `title` and `units` are what that file's metadata says, if anything. Settings override them.
    """

    id: str
    name: str
    start: Period
    values: Array
    file: str = ""
    title: str = ""
    units: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen(self.values))

    def __len__(self) -> int:
        return len(self.values)

    def window(self, first: Period, last: Period) -> "Series":
        """The part from `first` to `last`, less any gaps at its ends. It may be empty."""
        low = max(first - self.start, 0)
        part = self.values[low : max(last - self.start + 1, 0)]
        (seen,) = (~np.isnan(part)).nonzero()
        if not len(seen):
            return replace(self, start=first, values=part[:0])
        start = self.start + (low + int(seen[0]))
        return replace(self, start=start, values=part[seen[0] : seen[-1] + 1])

    def within(self, span: tuple[Period | None, Period | None], key: str) -> "Series":
        """The window that the setting `key` asks for."""
        for end in filter(None, span):
            self.require_own_period(end, key)
        part = self.window(span[0] or self.start, span[1] or self.end)
        if not len(part):
            raise SitegenError(f"{key}: it holds no data; choose within {self.start} to {self.end}")
        return part

    def require_own_period(self, period: Period, key: str) -> None:
        if period.frequency != self.frequency:
            raise SitegenError(
                f"{key}: write {period} as this series' periods are, like {self.end}"
            )

    def require_years(self, years: int) -> None:
        if len(self) < (needed := years * self.frequency):
            raise NotApplicable(
                f"it needs {years} years of data ({needed} {season_word(self.frequency)}s), and "
                f"{self.start} to {self.end} gives {len(self)}; supply a longer series"
            )

    def require_positive(self, what: str, remedy: str) -> None:
        """Raise NotApplicable if a value is zero or negative.

        `what` names the thing that needs positive values, such as "a log transform".
        """
        if len(bad := (self.values <= 0).nonzero()[0]):
            period, value = self.start + int(bad[0]), self.values[bad[0]]
            raise NotApplicable(
                f"{what} needs positive values, and {period} is {value:g}; {remedy}"
            )
