"""An aggregate's parts, and direct against indirect adjustment (Findley et al. 1990, section 5)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.decomposition import Decomposition
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.numerics.rounding import last_digit

RECENT_YEARS = 3


@dataclass(frozen=True, eq=False)
class AdjustedPart:
    """One term of an aggregate. `method` is the title of the method that adjusted it."""

    id: str
    title: str
    method: str
    weight: float
    lag: int
    result: Decomposition

    @property
    def label(self) -> str:
        return self.id + f" (lag {self.lag})" * bool(self.lag)

    def contribution(self, first: Period, last: Period) -> Array:
        """What this part adds to the adjusted total in these periods."""
        d = self.result
        return self.weight * cut(d.adjusted_filled, d.start + self.lag, first, last)


@dataclass(frozen=True, eq=False)
class Composition:
    """An aggregate as the weighted sum of its adjusted parts.

    `gaps` are the total's data less the sum of its parts'.
    """

    pieces: tuple[AdjustedPart, ...]
    gaps: Array

    @property
    def formula(self) -> str:
        terms = (
            f"{'−' if piece.weight < 0 else '+'} "
            f"{f'{abs(piece.weight):g} × ' * (abs(piece.weight) != 1)}{piece.label}"
            for piece in self.pieces
        )
        return " ".join(terms).removeprefix("+ ")

    def rounding(self, total: Array) -> float:
        """The largest gap that rounding each series to its last digit can explain."""
        units = [abs(piece.weight) * last_digit(piece.result.original) for piece in self.pieces]
        return (sum(units) + last_digit(total)) / 2

    def beyond_rounding(self, total: Array) -> Ints:
        limit = self.rounding(total) + 1e-9 * np.nanmax(np.abs(total))
        return np.flatnonzero(np.abs(self.gaps) > limit)

    def changes(self, period: Period) -> Array:
        """What each piece adds to the adjusted total's change on the period before."""
        return np.array([np.diff(p.contribution(period + -1, period))[0] for p in self.pieces])


@dataclass(frozen=True)
class Roughness:
    """A roughness measure, R1 or R2, of the direct and the indirect adjustment.

    It covers the whole span, or only the `recent` years.
    """

    name: str
    recent: bool
    direct: float
    indirect: float

    @property
    def delta(self) -> float | None:
        """The percent by which direct exceeds indirect; below zero, direct is the smoother."""
        return 100 * (self.direct - self.indirect) / self.direct if self.direct else None


def roughness(adjusted: Array, trends: Array, frequency: int) -> tuple[Roughness, ...]:
    """R1 and R2, over the whole span and over the recent years.

    Each array has a row for the direct adjustment and one for the indirect.
    """
    found = []
    for recent in (False, True):
        part = slice(-RECENT_YEARS * frequency if recent else 0, None)
        misses = {"R1": np.diff(adjusted[:, part]), "R2": (adjusted - trends)[:, part]}
        found += [Roughness(name, recent, *(x**2).mean(axis=1)) for name, x in misses.items()]
    return tuple(found)
