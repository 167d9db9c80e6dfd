"""Months and quarters."""

import re
from dataclasses import dataclass
from functools import lru_cache

MONTHLY = 12
QUARTERLY = 4
# The shortest series that can be adjusted.
FEWEST_YEARS = 3

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_QUARTERS = ("Q1", "Q2", "Q3", "Q4")
_WRITTEN = re.compile(r"([0-9]{4})-(?:(0[1-9]|1[0-2])|[Qq]([1-4]))")


@dataclass(frozen=True, order=True)
class Period:
    """A month or a quarter. `season` counts from 1, and `frequency` is 12 or 4."""

    year: int
    season: int
    frequency: int

    def __post_init__(self) -> None:
        if self.frequency not in (MONTHLY, QUARTERLY) or not 1 <= self.season <= self.frequency:
            raise ValueError(f"there is no period {self.season} of {self.frequency} in a year")

    @classmethod
    def parse(cls, text: str) -> "Period":
        """Read `1979-08` or `1979-Q3`."""
        match = _WRITTEN.fullmatch(text.strip())
        if match is None:
            raise ValueError(f"{text!r} is not a period; write it as 1979-08 or 1979-Q3")
        year, month, quarter = match.groups()
        return cls(int(year), int(month or quarter), MONTHLY if month else QUARTERLY)

    @property
    def ordinal(self) -> int:
        """Periods since the start of year 0."""
        return self.year * self.frequency + self.season - 1

    @property
    def time(self) -> float:
        """The start of the period as a decimal year."""
        return self.ordinal / self.frequency

    def __add__(self, steps: int) -> "Period":
        frequency = self.frequency
        return _period_at(self.year * frequency + self.season - 1 + int(steps), frequency)

    def __sub__(self, other: "Period") -> int:
        if other.frequency != self.frequency:
            raise ValueError(f"{self} and {other} differ in frequency")
        return (self.year - other.year) * self.frequency + self.season - other.season

    def __str__(self) -> str:
        if self.frequency == MONTHLY:
            return f"{self.year:04d}-{self.season:02d}"
        return f"{self.year:04d}-Q{self.season}"


@lru_cache(maxsize=16)
def period_labels(start: Period, count: int) -> tuple[str, ...]:
    """So many periods from `start`, as they are written."""
    return tuple(str(start + step) for step in range(count))


@lru_cache(maxsize=4096)
def _period_at(ordinal: int, frequency: int) -> Period:
    year, offset = divmod(ordinal, frequency)
    return Period(year, offset + 1, frequency)


def season_names(frequency: int) -> tuple[str, ...]:
    return _MONTHS if frequency == MONTHLY else _QUARTERS


def season_word(frequency: int) -> str:
    return "month" if frequency == MONTHLY else "quarter"


def frequency_name(frequency: int) -> str:
    return f"{season_word(frequency)}ly"
