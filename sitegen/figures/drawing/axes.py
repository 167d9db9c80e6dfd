"""Axes: where a value lies between two limits, and which ticks suit a length in pixels."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from sitegen.core.arrays import Array
from sitegen.figures.drawing.style import SIZE
from sitegen.figures.drawing.text import fixed, number, power_of_ten, text_width

# The left margin holds this many characters.
_LONGEST_LABEL = 7
_YEAR_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)


@dataclass(frozen=True)
class Ticks:
    """The positions and labels of an axis's ticks.

    `note` says how to read shortened labels, such as "×10⁹".
    """

    values: tuple[float, ...] = ()
    labels: tuple[str, ...] = ()
    note: str = ""


@dataclass(frozen=True)
class Axis:
    """A linear axis without ticks. `low` is at the left or the bottom."""

    low: float
    high: float

    def scaled(self, values: ArrayLike) -> ArrayLike:
        """The values on the scale along which the axis is even."""
        return values

    @property
    def reach(self) -> tuple[float, float]:
        """Its low end and its length, on that scale."""
        return self.low, self.high - self.low

    def fraction(self, values: ArrayLike) -> Array:
        low, length = self.reach
        return (np.asarray(self.scaled(values), dtype=np.float64) - low) / length

    def fraction_of(self, value: float) -> float:
        """`fraction` for one value, many times faster."""
        return (value - self.low) / (self.high - self.low)

    def crisp_pixels(self, values: Iterable[float], start: float, length: float) -> list[float]:
        """The middle of the pixel in which each value lies, where a thin line is sharp."""
        return [
            (start + length * (0.0 if share < 0 else 1.0 if share > 1 else share)) // 1 + 0.5
            for share in map(self.fraction_of, values)
        ]

    def ticks(self, length: float, upright: bool) -> Ticks:
        return Ticks()


class NumericAxis(Axis):
    """A linear axis with ticks at round numbers."""

    @classmethod
    def over(cls, *values: ArrayLike, pad: float = 0.06) -> "NumericAxis":
        """An axis that holds all these values, with `pad` of their range spare at each end."""
        low, high = _range(values)
        if _flat(low, high):
            spare = abs(high) / 10 or 1.0
            return cls(low - spare, high + spare)
        return cls(low - pad * (high - low), high + pad * (high - low))

    def ticks(self, length: float, upright: bool) -> Ticks:
        return _round_ticks(self.low, self.high, _intervals(length, upright))


class LogAxis(Axis):
    """A logarithmic axis. Values that are not positive count as missing."""

    @classmethod
    def over(cls, *values: ArrayLike, pad: float = 0.06) -> "LogAxis":
        low, high = _range([_logs(part) for part in values])
        spare = 0.1 if high - low < 1e-11 else pad * (high - low)
        return cls(math.exp(low - spare), math.exp(high + spare))

    def scaled(self, values: ArrayLike) -> Array:
        return _logs(values)

    @property
    def reach(self) -> tuple[float, float]:
        return math.log(self.low), math.log(self.high / self.low)

    def fraction_of(self, value: float) -> float:
        share = math.log(value) - math.log(self.low) if value > 0 else math.nan
        return share / math.log(self.high / self.low)

    def ticks(self, length: float, upright: bool) -> Ticks:
        count = _intervals(length, upright)
        if self.high / self.low < 6:
            return self._thinned(_round_ticks(self.low, self.high, count), length, upright)
        decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        for leads in ((1, 2, 5), (1, 3), (1,)):
            every = (lead * 10.0**decade for decade in decades for lead in leads)
            values = [value for value in every if self.low <= value <= self.high]
            if len(values) <= count + 2:
                break
        values = values[:: math.ceil(len(values) / (count + 2))]
        return Ticks(tuple(values), tuple(number(value, 1) for value in values))

    def _thinned(self, ticks: Ticks, length: float, upright: bool) -> Ticks:
        """Drop ticks that would overlap, since even steps crowd towards the high end."""
        pixels, kept = self.fraction(ticks.values) * length, [0]
        for place in range(1, len(pixels)):
            if pixels[place] - pixels[kept[-1]] >= (SIZE + 3 if upright else 50):
                kept.append(place)
        values, labels = zip(*((ticks.values[k], ticks.labels[k]) for k in kept), strict=True)
        return Ticks(values, labels, ticks.note)


class TimeAxis(Axis):
    """An axis in decimal years. A tick marks the start of the year that it names."""

    @classmethod
    def over(cls, *times: ArrayLike, pad: float = 0.01) -> "TimeAxis":
        low, high = _range(times)
        spare = pad * (high - low) or 0.5
        return cls(low - spare, high + spare)

    def ticks(self, length: float, upright: bool) -> Ticks:
        least = (self.high - self.low) * (22 if upright else 42) / length
        step = next((step for step in _YEAR_STEPS if step >= least), _YEAR_STEPS[-1])
        years = range(math.ceil(self.low / step) * step, math.floor(self.high) + 1, step)
        return Ticks(tuple(years), tuple(map(str, years)))


@dataclass(frozen=True)
class CategoryAxis(Axis):
    """An axis with names at 0, 1, 2 and so on.

    Where they do not fit, the `short` ones are used, or some are left out.
    """

    names: tuple[str, ...]
    short: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, names: Sequence[str], short: Sequence[str] = (), downward: bool = False
    ) -> "CategoryAxis":
        low, high = (len(names) - 0.5, -0.5) if downward else (-0.5, len(names) - 0.5)
        return cls(low, high, tuple(names), tuple(short))

    def ticks(self, length: float, upright: bool) -> Ticks:
        pitch = length / abs(self.high - self.low)
        for names in (self.names, self.short or self.names):
            need = SIZE + 1 if upright else max(text_width(name, SIZE) for name in names) + 1
            if need <= pitch:
                break
        step = math.ceil(need / pitch)
        return Ticks(tuple(range(0, len(names), step)), names[::step])


@dataclass(frozen=True)
class MarkedAxis(Axis):
    """A linear axis with ticks of the caller's choice."""

    chosen: Ticks

    def ticks(self, length: float, upright: bool) -> Ticks:
        return self.chosen


def round_below(value: float) -> float:
    """The largest of 1, 2, 5, 10… (or their tenths, and so on) that is at most `value`."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * next((lead for lead in (5, 2) if lead * decade <= value), 1)


def _logs(values: ArrayLike) -> Array:
    array = np.asarray(values, dtype=np.float64)
    return np.asarray(np.log(np.where(array > 0, array, np.nan)))


def _range(parts: Sequence[ArrayLike]) -> tuple[float, float]:
    values = np.concatenate(parts, axis=None)
    if len(values):
        # Either of these finds a NaN, if there is one.
        low, high = float(values[values.argmin()]), float(values[values.argmax()])
        if math.isfinite(low) and math.isfinite(high):
            return low, high
        return _range([values[np.isfinite(values)]])
    return 0.0, 0.0


def _flat(low: float, high: float) -> bool:
    return high - low <= 1e-11 * max(abs(low), abs(high))


def _intervals(length: float, upright: bool) -> int:
    return min(max(int(length / (22 if upright else 60)), 2), 8 if upright else 12)


def _round_ticks(low: float, high: float, intervals: int) -> Ticks:
    """Multiples of the smallest round step that gives at most `intervals`, and at least three."""
    low, high = min(low, high), max(low, high)
    if _flat(low, high):
        return Ticks((low,), (number(low),))
    least = (high - low) / intervals
    steps = _steps(math.floor(math.log10(least)))
    for step in steps[bisect_left(steps, least) :: -1]:
        first, last = math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6)
        if last - first >= 2:
            break
    return _multiples(step, first, last)


@lru_cache(maxsize=64)
def _steps(exponent: int) -> tuple[float, ...]:
    return tuple(lead * 10.0**exponent for lead in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20))


@lru_cache(maxsize=1024)
def _multiples(step: float, first: int, last: int) -> Ticks:
    values = tuple(count * step for count in range(first, last + 1))
    labels, note = _labels(values, step)
    if max(map(len, labels)) > _LONGEST_LABEL:
        # A narrow range far from zero: the labels count from the first tick.
        labels, note = _labels([value - values[0] for value in values], step)
        note = f"{note} + {number(values[0], 14)}".strip()
    return Ticks(values, labels, note)


def _labels(values: Sequence[float], step: float) -> tuple[tuple[str, ...], str]:
    """Plain numbers, or multiples of a power of a thousand if those would be long."""
    decimals = -math.floor(math.log10(step) + 0.01)
    labels = tuple(fixed(value, decimals) for value in values)
    if max(map(len, labels)) <= _LONGEST_LABEL:
        return labels, ""
    exponent = 3 * math.floor(math.log10(max(map(abs, values))) / 3)
    labels = tuple(fixed(value / 10.0**exponent, decimals + exponent) for value in values)
    return labels, f"×{power_of_ten(exponent)}" if exponent else ""
