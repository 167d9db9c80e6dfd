"""The result that every adjustment method returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from sitegen.core.arrays import Array, frozen
from sitegen.core.period import Period
from sitegen.core.scale import Mode, combine, remove
from sitegen.core.series import Timeline

ExtraT = TypeVar("ExtraT")

COMPONENTS = ("original", "adjusted", "trend", "seasonal", "calendar", "irregular")


MAY_DIFFER = "May differ from X-13"  # The name of each Choice that says so.


@dataclass(frozen=True)
class Choice:
    """A decision made during an adjustment, with its reason.

    `notice` marks one that readers must not miss.
    """

    name: str
    value: str
    reason: str
    notice: bool = False


@dataclass(frozen=True)
class Outlier:
    """An unusual period. `size` is on the scale of the decomposition's `power`.

    `kind` is "AO", "LS", "TC" and so on for a modelled effect, or "extreme" for a value that a
    method only gave less weight.
    """

    kind: str
    period: Period
    size: float
    t_value: float | None = None


@dataclass(frozen=True, eq=False)
class Interval:
    """Uncertainty bounds for one component, in the data's units.

    `component` is "adjusted", "trend" or "change", and `level` is the coverage (0.95, say). The
    bounds for "change" are on each adjusted value, with the previous value taken as known.
    """

    component: str
    level: float
    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class Decomposition(Timeline):
    """A series split into components.

    `original`, `adjusted` and `trend` are in the data's units. In multiplicative `mode`,
    original = adjusted × seasonal × calendar and adjusted = trend × irregular; in additive mode
    the same holds with sums. At a gap `original` and `adjusted` are NaN, and the other
    components belong to the value that filled it.

    `power` is the scale on which the method sees the components as a sum: 0 for logs or ratios,
    1 for the data's own. `seasonal_ahead` and `calendar_ahead` cover the year after the end, or
    reach the last of the `forecasts` if that is later.
    """

    method: str
    start: Period
    mode: Mode
    power: float
    original: Array
    adjusted: Array
    trend: Array
    seasonal: Array
    calendar: Array
    irregular: Array
    seasonal_ahead: Array
    calendar_ahead: Array
    outliers: tuple[Outlier, ...] = ()
    intervals: tuple[Interval, ...] = ()
    choices: tuple[Choice, ...] = ()
    extras: tuple[object, ...] = ()

    def __post_init__(self) -> None:
        for name in (*COMPONENTS, "seasonal_ahead", "calendar_ahead"):
            object.__setattr__(self, name, frozen(getattr(self, name)))

    def __len__(self) -> int:
        return len(self.original)

    @cached_property
    def adjusted_filled(self) -> Array:
        """The adjusted series with its estimates in the gaps."""
        if not np.count_nonzero(gaps := np.isnan(self.adjusted)):
            return self.adjusted
        return frozen(np.where(gaps, combine(self.trend, self.irregular, self.mode), self.adjusted))

    @property
    def calendar_adjusted(self) -> Array:
        """The original without its calendar effects. The seasonal stays in it."""
        return remove(self.original, self.calendar, self.mode)

    def extra(self, kind: type[ExtraT]) -> ExtraT | None:
        """The extra of this type, if the method gave one."""
        for extra in self.extras:
            if isinstance(extra, kind):
                return extra
        return None

    def to_pandas(self) -> Any:
        """The components as a pandas DataFrame with a PeriodIndex."""
        import pandas as pd

        unit = "M" if self.frequency == 12 else "Q"
        index = pd.period_range(str(self.start), periods=len(self), freq=unit, name="period")
        names = (*COMPONENTS, "calendar_adjusted")
        return pd.DataFrame({name: getattr(self, name) for name in names}, index=index)


def carried_on(seasonal: Array, frequency: int, count: int) -> Array:
    """The first `count` of these projected factors. Past their end, the last year repeats."""
    if len(seasonal) >= count:
        return seasonal[:count]
    return np.append(seasonal, np.resize(seasonal[-frequency:], count))[:count]
