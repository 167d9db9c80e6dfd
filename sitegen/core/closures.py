"""Periods of closure: zeros that say nothing about the season or the level of a series."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.decomposition import Decomposition

_ESTIMATED = ("seasonal", "calendar", "irregular")


@dataclass(frozen=True, eq=False)
class Closures:
    """The places that a Decomposition adjusts to 0, and what was estimated there as for a gap.

    `estimates` has a row each for the seasonal, the calendar effect and the irregular.
    """

    places: Ints
    estimates: Array


def with_closures(d: Decomposition, places: Ints) -> Decomposition:
    """The decomposition with 0 for the original and the adjusted value at these gaps."""
    if not len(places):
        return d
    closures = Closures(places, np.array([getattr(d, name)[places] for name in _ESTIMATED]))
    values: dict[str, Array | float] = {"original": 0.0, "adjusted": 0.0, "irregular": 0.0}
    if d.mode == "additive":
        values |= {"seasonal": 0.0, "calendar": 0.0, "irregular": -d.trend[places]}
    return replace(_set(d, places, values), extras=(*d.extras, closures))


def closures_as_gaps(d: Decomposition) -> Decomposition:
    """The decomposition as its method saw it, which is what diagnostics must judge."""
    if (closures := d.extra(Closures)) is None:
        return d
    values: dict[str, Array | float] = {"original": np.nan, "adjusted": np.nan}
    values |= dict(zip(_ESTIMATED, closures.estimates, strict=True))
    extras = tuple(extra for extra in d.extras if extra is not closures)
    return replace(_set(d, closures.places, values), extras=extras)


def _set(d: Decomposition, places: Ints, values: dict[str, Array | float]) -> Decomposition:
    changed = {name: getattr(d, name).copy() for name in values}
    for name, array in changed.items():
        array[places] = values[name]
    return replace(d, **changed)
