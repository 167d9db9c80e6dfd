"""How far apart the methods' adjusted series lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import without_rounding_error
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.comparison.alignment import rows_of

# In percent, anything smaller than this is rounding error.
_RESOLUTION = 1e-9


@dataclass(frozen=True, eq=False)
class Spread(Timeline):
    """How far several methods' adjusted series lie from each other.

    A row for each method: its percent above the first, and its percentage change.

    A period counts only if it was observed and every method covers it; the others are NaN.
    """

    start: Period
    percent: PercentScale
    levels: Array
    changes: Array

    def __len__(self) -> int:
        return int(self.levels.shape[1])

    @cached_property
    def level_range(self) -> Array:
        return np.asarray(np.ptp(self.levels, axis=0))

    @property
    def change_range(self) -> Array:
        return without_rounding_error(np.ptp(self.changes, axis=0), _RESOLUTION)

    @property
    def typical(self) -> float:
        return float(np.nanmedian(self.level_range))

    @property
    def widest(self) -> int:
        """The place of the largest range."""
        return int(np.nanargmax(self.level_range))

    @property
    def compared(self) -> Mask:
        """The periods that have a change."""
        return np.asarray(np.isfinite(self.changes[0]))

    @property
    def disputed(self) -> Mask:
        """Where one method shows a rise and another a fall."""
        return np.asarray((self.changes.min(axis=0) < 0) & (self.changes.max(axis=0) > 0))

    @property
    def distances(self) -> Array:
        """Each method's mean absolute percentage from the first."""
        return np.asarray(np.nanmean(np.abs(self.levels), axis=1))


def spread(decompositions: Sequence[Decomposition]) -> Spread | None:
    """The spread between the decompositions' adjusted series.

    None for one method alone, or where they share no two observed periods in a row.
    """
    percent, rows = (
        PercentScale.fitting(decompositions),
        rows_of(decompositions, lambda d: d.adjusted),
    )
    rows[:, np.isnan(rows).any(axis=0)] = np.nan
    changes = without_rounding_error(np.array([percent.changes(row) for row in rows]), _RESOLUTION)
    if len(rows) < 2 or np.isnan(changes).all():
        return None
    levels = without_rounding_error(percent.between(rows[0], rows), _RESOLUTION)
    return Spread(decompositions[0].start, percent, levels, changes)
