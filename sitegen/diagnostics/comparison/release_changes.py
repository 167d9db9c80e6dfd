"""Revisions between two releases, split by cause."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask

CAUSES = {
    "raw_data": "Revised raw data",
    "new_observations": "New observations",
    "parameters": "Re-estimated parameters",
    "model": "Changed model or settings",
}
# Relative to the values, a smaller difference is rounding.
_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class RevisedValues:
    """Old and new values of the same periods, with the revision split by cause.

    `parts` has a row for each cause, and the rows add up to new − old.
    """

    old: Array
    new: Array
    parts: Array | None

    @property
    def revision(self) -> Array:
        return self.new - self.old

    @property
    def changed_sign(self) -> Mask:
        return self.old * self.new < 0

    def largest(self, scale: Array | float = 1.0) -> Ints:
        """The places of the revised values, the largest first."""
        sizes = np.nan_to_num(np.abs(self.revision * scale))
        order = np.argsort(-sizes, kind="stable")
        return order[sizes[order] > 0]


def split(old: Array, new: Array, steps: Sequence[Array] | None) -> RevisedValues:
    """Split the revision from `old` to `new` by cause.

    `steps` are the old release made again, then after each cause but the last.

    The last cause takes what is left, and with it whatever kept the old release from being made
    again exactly, such as another version of the program.
    """
    floor = _ROUNDING * np.nanmax(np.abs([old, new]), initial=1.0 if not len(old) else 0.0)

    def beyond_rounding(values: Array) -> Array:
        return np.where(np.abs(values) <= floor, 0.0, values)

    new = np.where(beyond_rounding(new - old) == 0, old, new)
    if steps is None:
        return RevisedValues(old, new, None)
    parts = [np.nan_to_num(beyond_rounding(after - before)) for before, after in pairwise(steps)]
    parts.append(beyond_rounding(new - old - np.sum(parts, axis=0)))
    return RevisedValues(old, new, np.where(np.isnan(new - old), np.nan, parts))


def period_changes(values: Array, percent: bool) -> Array:
    before = np.append(np.nan, values[:-1])
    return np.asarray(100 * (values / before - 1) if percent else values - before)
