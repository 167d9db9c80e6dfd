"""How far first estimates are revised as data arrive."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import remove
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.common.percent_changes import PercentScale

YEARS_AHEAD = 3


@dataclass(frozen=True, eq=False)
class RevisionHistory(Timeline):
    """Each period's adjusted value and percentage change: when it was the last, and today.

    The concurrent ones are NaN at a gap.
    """

    start: Period
    hold: Hold
    percent: PercentScale
    concurrent: Array
    latest: Array
    concurrent_change: Array
    latest_change: Array

    def __len__(self) -> int:
        return len(self.latest)

    @property
    def level_revisions(self) -> Array:
        """In percent."""
        return self.percent.between(self.concurrent, self.latest)

    @property
    def change_revisions(self) -> Array:
        """In percentage points."""
        return self.latest_change - self.concurrent_change

    @property
    def mean_level_revision(self) -> float:
        return float(np.nanmean(np.abs(self.level_revisions)))

    @property
    def mean_change_revision(self) -> float:
        return float(np.nanmean(np.abs(self.change_revisions)))

    @property
    def reversals(self) -> int:
        """The changes whose direction was later reversed."""
        return int(np.count_nonzero(self.concurrent_change * self.latest_change < 0))


def history(whole: Decomposition, vintages: Sequence[Decomposition], hold: Hold) -> RevisionHistory:
    """`vintages` end in successive periods, but for gaps."""
    percent, first = PercentScale.fitting([whole, *vintages]), vintages[0].end
    levels, changes = np.full((2, vintages[-1].end - first + 1), np.nan)
    for vintage in vintages:
        pair, place = vintage.adjusted_filled[-2:], vintage.end - first
        levels[place], changes[place] = pair[-1], percent.changes(pair)[-1]
    part, latest = (
        slice(first - whole.start, first - whole.start + len(levels)),
        whole.adjusted_filled,
    )
    return RevisionHistory(
        first, hold, percent, levels, latest[part], changes, percent.changes(latest)[part]
    )


@dataclass(frozen=True)
class YearAheadRevisions:
    """D(k) and C(k) of Hillmer, Bell and Tiao (1983), (5.2) and (5.3), for k from 1.

    They compare the year from `start`, adjusted with projected factors, with its adjustment k
    years on. `levels` are in the data's units, and `changes` in percentage points.
    """

    start: Period
    hold: Hold
    levels: tuple[float, ...]
    changes: tuple[float, ...]


def year_ahead(
    base: Decomposition, later: Sequence[Decomposition], hold: Hold
) -> YearAheadRevisions:
    """`later` have one, two and three more years of data than `base`."""
    year = slice(len(base), len(base) + base.frequency)
    raw = original_filled(later[-1])[year]
    projected = remove(remove(raw, base.seasonal_ahead, base.mode), base.calendar_ahead, base.mode)
    percent = PercentScale.fitting(later[::-1])
    if percent.size is None and np.any(projected <= 0):
        percent = PercentScale(float(np.abs(raw).mean()))
    revised = [each.adjusted_filled[year] for each in later]
    first = percent.changes(projected)[1:]
    return YearAheadRevisions(
        base.end + 1,
        hold,
        tuple(float(np.abs(values - projected).mean()) for values in revised),
        tuple(float(np.abs(percent.changes(values)[1:] - first).mean()) for values in revised),
    )
