"""Outlier probabilities, from methods that weigh each period instead of declaring outliers."""

from dataclasses import dataclass

from sitegen.core.arrays import Array


@dataclass(frozen=True, eq=False)
class OutlierProbabilities:
    """Each period's posterior probabilities of an additive outlier and of a level shift."""

    outlier: Array
    level_shift: Array
