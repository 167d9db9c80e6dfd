"""How one decomposition of a series differs from another, whatever their modes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Timeline
from sitegen.diagnostics.boxes import season_midmeans
from sitegen.diagnostics.parts import LOG_POINTS, Parts, parts_of, without_dust


@dataclass(frozen=True, eq=False)
class Difference(Timeline):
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
) -> tuple[float, list[Difference | None]]:
    """The common power, and each one's difference; None if it shares less than a year.

    Logs are used if the reference is multiplicative and every method's levels are positive.
    """
    power = LOG if reference.mode == "multiplicative" else NONE
    every = [parts_of(d, power) for d in (reference, *others)]
    if any(parts.power != power for parts in every):
        power, every = NONE, [parts_of(d, NONE) for d in (reference, *others)]
    return power, [_difference(every[0], parts) for parts in every[1:]]


def _difference(reference: Parts, other: Parts) -> Difference | None:
    start, end = max(reference.start, other.start), min(reference.end, other.end)
    if end - start + 1 < reference.frequency:
        return None
    base, own = (
        np.array([p.trend + p.irregular, p.seasonal])[:, start - p.start : end - p.start + 1]
        for p in (reference, other)
    )
    adjusted, seasonal = without_dust(own - base, reference.resolution)
    if reference.power == LOG:
        adjusted = 100 * np.expm1(adjusted / LOG_POINTS)
    return Difference(start, adjusted, seasonal)
