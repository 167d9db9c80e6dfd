"""Percentage changes, with a scale-free form for series that touch or cross zero."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition


@dataclass(frozen=True)
class PercentScale:
    """The base of percentage differences: the earlier value, or else a fixed `size`."""

    size: float | None = None

    @classmethod
    def fitting(cls, decompositions: Iterable[Decomposition]) -> "PercentScale":
        """The size is the mean absolute value of the first one's data, if ratios will not do."""
        first, *rest = decompositions
        levels = (x for d in (first, *rest) for x in (d.original, d.adjusted_filled, d.trend))
        if not (np.concatenate(list(levels)) <= 0).any():
            return cls()
        return cls(float(np.nanmean(np.abs(first.original))) or 1.0)

    def between(self, old: Array, new: Array) -> Array:
        return 100 * (new - old) / (old if self.size is None else self.size)

    def changes(self, values: Array, lag: int = 1) -> Array:
        """Along the last axis. NaN for the first `lag` periods."""
        changes = np.full((*values.shape[:-1], max(values.shape[-1], lag)), np.nan)
        changes[..., lag:] = self.between(values[..., :-lag], values[..., lag:])
        return changes
