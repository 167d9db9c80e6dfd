"""What a method is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import TypeVar

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice, Decomposition, Interval, Outlier
from sitegen.core.errors import NotApplicable
from sitegen.core.period import season_word
from sitegen.core.scale import Mode
from sitegen.core.series import Series
from sitegen.core.settings import Options, Settings

ExtraT = TypeVar("ExtraT")


class Hold(Enum):
    """What a refit on another span keeps from the earlier fit."""

    EVERYTHING = "everything held"
    STRUCTURE = "structure held, parameters estimated again"
    NOTHING = "from scratch"


@dataclass(frozen=True, eq=False)
class Task:
    """A series that is ready for a method: its gaps are filled, its calendar effects removed.

    `power` is the series' transform, as stated or as chosen. In a refit, `previous` is the
    method's earlier result, on another span.
    """

    series: Series
    settings: Settings
    power: float
    previous: Decomposition | None = None
    hold: Hold = Hold.NOTHING

    def held(self, kind: type[ExtraT]) -> ExtraT | None:
        """The earlier fit's extra of this type, unless this fit is from scratch."""
        if self.previous is None or self.hold is Hold.NOTHING:
            return None
        return self.previous.extra(kind)

    def require_years(self, years: int) -> None:
        needed = years * self.series.frequency
        if len(self.series) < needed:
            unit = season_word(self.series.frequency)
            raise NotApplicable(
                f"it needs {years} years of data ({needed} {unit}s), and {self.series.start} to "
                f"{self.series.end} gives {len(self.series)}; supply a longer series"
            )

    def require_positive(self, what: str, remedy: str) -> None:
        """`what` names the thing that needs positive values, such as "a log transform"."""
        if len(bad := np.flatnonzero(self.series.values <= 0)):
            period, value = self.series.start + int(bad[0]), self.series.values[bad[0]]
            raise NotApplicable(
                f"{what} needs positive values, and {period} is {value:g}; {remedy}"
            )


@dataclass(frozen=True, eq=False)
class Estimate:
    """A method's answer to a Task. The caller adds the calendar effects and the gaps.

    `adjusted` and `trend` are in the data's units. `seasonal_ahead` covers the year after the
    end: factors around 1 in multiplicative `mode`, else amounts. The other fields are those of
    the Decomposition.
    """

    mode: Mode
    power: float
    adjusted: Array
    trend: Array
    seasonal_ahead: Array
    outliers: tuple[Outlier, ...] = ()
    intervals: tuple[Interval, ...] = ()
    choices: tuple[Choice, ...] = ()
    extras: tuple[object, ...] = ()


@dataclass(frozen=True)
class Method:
    """`fit` is a pure function. It raises NotApplicable for a series that it cannot serve."""

    name: str
    title: str
    summary: str
    fit: Callable[[Task], Estimate]
    options: tuple[type[Options], ...] = ()
