"""How one decomposition of a series differs from another, whatever their modes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import (
    LOG_POINTS,
    AdditiveComponents,
    additive_components,
    without_rounding_error,
)
from sitegen.diagnostics.common.boxplots import season_midmeans


@dataclass(frozen=True, eq=False)
class MethodDifference(Timeline):
    """A method against the reference, over the periods that they share.

    Under logs `adjusted` is their ratio, as percent above the reference, and `seasonal` is in
    100 × log; otherwise both are differences in the data's units.
    """

    start: Period
    adjusted: Array
    seasonal: Array

    def __len__(self) -> int:
        return len(self.seasonal)

    @property
    def midmeans(self) -> Array:
        return season_midmeans(self.seasonal, self.seasons, self.frequency)


def differences(
    reference: Decomposition, others: Sequence[Decomposition]
) -> tuple[float, list[MethodDifference | None]]:
    """The common power, and each one's difference; None if it shares less than a year.

    Logs are used if the reference is multiplicative and every method's levels are positive.
    """
    power = LOG if reference.mode == "multiplicative" else NONE
    every = [additive_components(d, power) for d in (reference, *others)]
    if any(parts.power != power for parts in every):
        power, every = NONE, [additive_components(d, NONE) for d in (reference, *others)]
    return power, [_difference(every[0], parts) for parts in every[1:]]


def _difference(
    reference: AdditiveComponents, other: AdditiveComponents
) -> MethodDifference | None:
    start, end = max(reference.start, other.start), min(reference.end, other.end)
    if end - start + 1 < reference.frequency:
        return None
    base, own = (
        np.array([p.trend + p.irregular, p.seasonal])[:, start - p.start : end - p.start + 1]
        for p in (reference, other)
    )
    adjusted, seasonal = without_rounding_error(own - base, reference.resolution)
    if reference.power == LOG:
        adjusted = 100 * np.expm1(adjusted / LOG_POINTS)
    return MethodDifference(start, adjusted, seasonal)
