"""The figure that leads a series on every page, and how far the other methods bear it out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.closures import closures_as_gaps
from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics import latest_change
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.common.decimals import change_decimals, level_decimals
from sitegen.diagnostics.latest_change import IN_PERCENT, ChangeScale, LatestInterval


@dataclass(frozen=True, eq=False)
class HeadlineFigure:
    """The series that the headline speaks of, with estimates in its gaps, and its last change.

    `change` is on the series' ChangeScale. `percent` is None unless the series is positive.
    """

    values: Array
    change: float
    percent: float | None

    @classmethod
    def of(cls, d: Decomposition, seasonal: bool) -> "HeadlineFigure":
        """The adjusted series, or the raw one if it is not `seasonal`."""
        measure, positive = ChangeScale.of(d), latest_change.has_percent_change(d)
        values = d.adjusted_filled if seasonal else original_filled(d)
        if not (seasonal or measure.percent):
            positive = bool(np.all(original_filled(closures_as_gaps(d)) > 0) and values[-2] > 0)
        return cls(values, measure.last(values), IN_PERCENT.last(values) if positive else None)


@dataclass(frozen=True, eq=False)
class MethodAgreement:
    """The methods' estimates of the latest period, set against each other and the interval.

    Each array has a place for each method, the primary first; `changes` is NaN where one has no
    figure. `outside` are the methods whose figure, as it is written, lies outside `interval`.
    """

    changes: Array
    interval: LatestInterval | None
    outside: Mask
    far_apart: bool

    @classmethod
    def of(cls, methods: Sequence[Decomposition]) -> "MethodAgreement":
        """They are `far_apart` if the interval misses the primary, or half of the methods.

        Without an interval for the change, also if they differ by more than the usual range.
        """
        d, measure = methods[0], ChangeScale.of(methods[0])
        changes = latest_change.changes_by_method(methods, measure)
        found, known = latest_change.bounds(methods, measure), changes[np.isfinite(changes)]
        outside = _outside(methods, changes, found)
        if found is not None and found.component == "change":
            apart = 2 * outside.sum() >= len(known)
        elif len(known) > 1 and (usual := latest_change.usual(d, measure)):
            written = _as_written(known, d)
            apart = np.ptp(written) > usual.high - usual.low + measure.resolution
        else:
            apart = False
        return cls(changes, found, outside, bool(apart or outside[0]))

    @property
    def known(self) -> Array:
        return self.changes[np.isfinite(self.changes)]

    @property
    def opposed(self) -> Mask:
        """The methods whose change has not the primary's sign."""
        return np.asarray(
            np.isfinite(self.changes) & (np.sign(self.changes) != np.sign(self.changes[0]))
        )


def _as_written(changes: Array, d: Decomposition) -> Array:
    percent, decimals = ChangeScale.of(d).percent, level_decimals(d)
    return np.array(
        [
            round(v, change_decimals(v, percent, decimals)) if np.isfinite(v) else v
            for v in changes.tolist()
        ]
    )


def _outside(
    methods: Sequence[Decomposition], changes: Array, found: LatestInterval | None
) -> Mask:
    d, outside = methods[0], np.zeros(len(methods), dtype=bool)
    if found is None:
        return outside
    if found.component == "change":
        low, high, *values = _as_written(np.append([found.low, found.high], changes), d)
    else:
        # The overview gives no other method's level, so only the primary's is set against it.
        levels = (found.low, found.high, float(d.adjusted_filled[-1]))
        low, high, *values = (round(level, level_decimals(d)) for level in levels)
    outside[: len(values)] = [value < low or value > high for value in values]
    return outside
