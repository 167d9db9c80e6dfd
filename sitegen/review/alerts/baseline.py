"""Today's raw data against those of the freeze or of the earlier release."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Series

# A restatement moves the median value by this share at least, and this share of the values alike.
_LEAST_SHIFT, _ALIKE = 0.005, 0.8
_LARGE_SHIFT = 0.05
_LISTED = 3


@dataclass(frozen=True)
class Restatement:
    """A change of base or units: today's values are `factor` times the old ones, plus `offset`."""

    factor: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Baseline:
    """A series as it was `then`, at the freeze or in the earlier release, and as it is `today`."""

    then: Series
    today: Series
    is_freeze: bool

    @property
    def name(self) -> str:
        return "the freeze" if self.is_freeze else "the earlier release"

    @cached_property
    def _now(self) -> Array:
        """Today's values for the periods of then."""
        if self.then.frequency != self.today.frequency:
            return np.full(len(self.then), np.nan)
        return cut(self.today.values, self.today.start, self.then.start, self.then.end)

    @property
    def vanished(self) -> list[Period]:
        lost = np.isnan(self._now) & ~np.isnan(self.then.values)
        return [self.then.start + place for place in np.flatnonzero(lost).tolist()]

    @cached_property
    def restatement(self) -> Restatement | None:
        both = np.isfinite(self._now - self.then.values) & (self.then.values != 0)
        old, new = self.then.values[both], self._now[both]
        if len(old) < self.then.frequency:
            return None
        factor, offset = float(np.median(new / old)), float(np.median(new - old))
        candidates = []
        if abs(factor - 1) > _LEAST_SHIFT and factor:
            # An office that rebases often changes its weights too, so a large shift may be rough.
            rough = 1.5 if abs(factor - 1) > _LARGE_SHIFT else 1.0
            room = rough * min(abs(factor - 1), abs(factor)) * np.abs(old)
            candidates.append((_misfit(new - factor * old, room), Restatement(factor=factor)))
        if abs(offset) > _LEAST_SHIFT * np.abs(old).mean():
            candidates.append(
                (_misfit(new - old - offset, 0.2 * offset), Restatement(offset=offset))
            )
        misfit, best = min(candidates, key=lambda pair: pair[0], default=(np.inf, None))
        return best if misfit < 0.5 else None

    def unrevised(self, series: Series) -> Series:
        """`series`, a part of today's, with the values of then in today's units."""
        if self.then.frequency != series.frequency:
            return series
        units = self.restatement or Restatement()
        old = cut(self.then.values, self.then.start, series.start, series.end)
        old = old * units.factor + units.offset
        return replace(series, values=np.where(np.isnan(old), series.values, old))

    def value(self, period: Period) -> float:
        """The value of then, or NaN."""
        if self.then.frequency != period.frequency:
            return np.nan
        return float(cut(self.then.values, self.then.start, period, period)[0])


def _misfit(left: Array, room: Array | float) -> float:
    return float(np.quantile(np.abs(left / room), _ALIKE))


def runs_of(periods: Sequence[Period]) -> str:
    """Such as "2020-01 to 2020-03, 2021-07"."""
    runs: list[list[Period]] = []
    for period in periods:
        if runs and period - runs[-1][-1] == 1:
            runs[-1].append(period)
        else:
            runs.append([period])
    named = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_LISTED]]
    rest = sum(map(len, runs[_LISTED:]))
    return ", ".join(named) + f" and {rest} more" * (rest > 0)
