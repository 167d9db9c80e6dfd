"""A fixed seasonal pattern as regressors. It serves the model, and each method finds its own."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.errors import SitegenError
from sitegen.core.period import Period, season_names
from sitegen.regarima.regressors.terms import Term


@dataclass(frozen=True)
class FixedSeasonal(Term):
    """Each month or quarter against the last of the year, or waves of so many `cycles` a year."""

    frequency: int
    cycles: tuple[int, ...] = ()

    @property
    def label(self) -> str:
        return "Fixed seasonal" + f", cycles {' '.join(map(str, self.cycles))}" * bool(self.cycles)

    @property
    def names(self) -> tuple[str, ...]:
        waves = (f"{'Sine' if sine else 'Cosine'}, {k} a year" for k, sine in self._waves)
        return tuple(waves) or tuple(season_names(self.frequency)[:-1])

    @property
    def _waves(self) -> list[tuple[int, bool]]:
        """The fastest cycle has no sine, which would be zero throughout."""
        pairs = ((k, sine) for k in self.cycles for sine in (False, True))
        return [(k, sine) for k, sine in pairs if not (sine and 2 * k == self.frequency)]

    def columns(self, start: Period, length: int) -> Array:
        year = self.frequency
        table = np.vstack([np.eye(year - 1), -np.ones(year - 1)])
        if self.cycles:
            angles = 2 * np.pi * np.arange(year) / year
            waves = [(np.sin if sine else np.cos)(k * angles) for k, sine in self._waves]
            table = np.column_stack(waves)
        return table[(start.season - 1 + np.arange(length)) % year]


def seasonal_terms(settings: ModelSettings, frequency: int) -> tuple[Term, ...]:
    asked = settings.seasonal_regressors
    cycles = tuple(dict.fromkeys(asked)) if isinstance(asked, tuple) else ()
    if 2 * max(cycles, default=0) > frequency:
        raise SitegenError(
            f"seasonal_regressors: a year of {frequency} periods cannot show {max(cycles)} cycles; "
            f"list none above {frequency // 2}"
        )
    return (FixedSeasonal(frequency, cycles),) if asked else ()


def has_fixed_seasonal(terms: tuple[Term, ...]) -> bool:
    """Whether the model has regressors that a seasonal difference would cancel."""
    return any(isinstance(term, FixedSeasonal) for term in terms)
