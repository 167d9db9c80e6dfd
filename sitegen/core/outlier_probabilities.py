"""Outlier probabilities, from methods that weigh each period instead of declaring outliers."""

from dataclasses import dataclass

from sitegen.core.arrays import Array

# A ramp's probability is shared among the periods up to this far from its likeliest one.
RAMP_REACH = 2


@dataclass(frozen=True, eq=False)
class OutlierProbabilities:
    """Each period's posterior probabilities of an additive outlier and of a level shift.

    `ramp` is that of a lasting change of slope, if the model has such events.
    """

    outlier: Array
    level_shift: Array
    ramp: Array | None = None
