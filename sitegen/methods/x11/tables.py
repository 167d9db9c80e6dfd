"""The results of a run of X-11."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from sitegen.core.arrays import Array
from sitegen.methods.x11.options import X11Mode


@dataclass(frozen=True)
class HeldFilters:
    """Automatic choices that a refit takes over. One that is None is made again.

    `seasonal_filter` is the final filter of the months set to "auto". `trend_lengths` are those
    of the Henderson averages of B7, C7, D7 and D12. With `examined`, the ratios that would have
    chosen the seasonal filter are still worked out, since Q depends on them.
    """

    seasonal_filter: str | None = None
    trend_lengths: tuple[int, ...] | None = None
    examined: bool = False


@dataclass(frozen=True, eq=False)
class MovingSeasonality:
    """Table D9A: the mean year-to-year changes of the irregular and the seasonal, and their ratio.

    The arrays run from January or the first quarter. Changes are percentages, except in additive
    mode. A ratio is 999.99 where the seasonal does not move.
    """

    irregular: Array
    seasonal: Array
    ratios: Array
    ratio: float

    def __post_init__(self) -> None:
        for array in (self.irregular, self.seasonal, self.ratios):
            array.setflags(write=False)


@dataclass(frozen=True, eq=False)
class X11Tables:
    """The tables of X-11 by their Census names: `tables["D8"]` covers the observed periods.

    `extended` has the same with any backcasts and forecasts. NaN stands where a table has no
    value. In log-additive mode the tables are antilogs, so that they read as in multiplicative
    mode. In pseudo-additive mode D10 and D13 are factors, and D11 = B1 − D12 × (D10 − 1).
    Under a `power` other than 1 they decompose the series raised to it.

    `seasonal_filters` are those that made D10, from January. `selection_ratios` are the global
    moving seasonality ratios that were tried in choosing them, and `ic_ratio` is that of D12.
    `mended_trend` says that a trend value at or below zero was replaced, and `moving_sigma`
    that C17 rests on X-11's five-year sigma of all months. Most refits are asked for neither
    ratio, so those are measured on demand.
    """

    mode: X11Mode
    extended: dict[str, Array]
    observed: range
    seasonal_ahead: Array
    seasonal_filters: tuple[str, ...]
    selected_filter: str | None
    selection_ratios: tuple[float, ...]
    measure_movement: Callable[[], MovingSeasonality]
    trend_lengths: tuple[int, ...]
    measure_ic_ratio: Callable[[], float]
    mended_trend: bool
    power: float = 1.0
    moving_sigma: bool = True

    def __post_init__(self) -> None:
        for array in (*self.extended.values(), self.seasonal_ahead):
            array.setflags(write=False)

    def __getitem__(self, name: str) -> Array:
        return self.extended[name][self.observed.start : self.observed.stop]

    @cached_property
    def moving_seasonality(self) -> MovingSeasonality:
        return self.measure_movement()

    @cached_property
    def ic_ratio(self) -> float:
        return self.measure_ic_ratio()

    @property
    def trend_length(self) -> int:
        """The length of the Henderson average of D12."""
        return self.trend_lengths[-1]

    @property
    def held(self) -> HeldFilters:
        return HeldFilters(self.selected_filter, self.trend_lengths)
