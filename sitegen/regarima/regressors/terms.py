"""The base class of regression terms, and the terms that are not calendar effects."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.config.model_settings import Component, Regressor
from sitegen.core.errors import SitegenError
from sitegen.core.events import KINDS, Event
from sitegen.core.period import MONTHLY, Period
from sitegen.core.series import Series

_COMPONENTS: dict[str, Component] = {"AO": "irregular", "TC": "irregular", "SO": "seasonal"}


class Term:
    """Regressors that enter and leave a model together. Subclasses are frozen and hashable."""

    @property
    def label(self) -> str:
        raise NotImplementedError

    @property
    def names(self) -> tuple[str, ...]:
        """A name for each column."""
        return (self.label,)

    @property
    def component(self) -> Component | None:
        """Where the effect goes. None leaves it in the series that is decomposed."""
        return None

    @property
    def through(self) -> Literal["", "differences", "model"]:
        """The filter, if any, that the columns pass on their way to the series."""
        return ""

    @property
    def stated(self) -> tuple[float, ...]:
        """The coefficients, if the user fixes them."""
        return ()

    @property
    def whole(self) -> "Term":
        """The term itself, or the one of which it is a regime."""
        return self

    def columns(self, start: Period, length: int) -> Array:
        raise NotImplementedError

    def factors(self, start: Period, length: int) -> Array | None:
        """Known factors that are divided out of the data before the transform."""
        return None


@dataclass(frozen=True)
class Constant(Term):
    """The mean of the differenced series."""

    label = "Constant"
    through = "differences"

    def columns(self, start: Period, length: int) -> Array:
        return np.ones((length, 1))


def decay(frequency: int) -> float:
    """What is left of a temporary change after one period."""
    return float(0.7 ** (MONTHLY / frequency))


@dataclass(frozen=True)
class Intervention(Term):
    """An outlier or event. A lasting one is zero afterwards, so that today's level is kept.

    `found` tells the search's outliers from stated ones.
    """

    event: Event
    found: bool = False

    def __hash__(self) -> int:
        """Quicker than the hash of every field, which a search would ask for a million times."""
        first = self.event.first
        return first.year * first.frequency + first.season

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (self.label,)

    @property
    def label(self) -> str:
        return f"{KINDS[self.event.kind].capitalize()} {str(self.event)[2:]}"

    @property
    def component(self) -> Component:
        return _COMPONENTS.get(self.event.kind, "trend")

    @property
    def through(self) -> Literal["", "model"]:
        return "model" if self.event.kind == "IO" else ""

    def columns(self, start: Period, length: int) -> Array:
        since = np.arange(length) - (self.event.first - start)
        return np.asarray(self._shape(since, start.frequency), dtype=np.float64)[:, None]

    def _shape(self, since: Ints, frequency: int) -> object:
        width = self.event.last - self.event.first
        match self.event.kind:
            case "AO" | "IO":
                return 1.0 * (since == 0)
            case "LS":
                return (since >= 0) - 1.0
            case "TC":
                return (since >= 0) * decay(frequency) ** np.maximum(since, 0)
            case "SO":
                return (since < 0) * np.where(since % frequency, 1 / (frequency - 1), -1.0)
            case "TL":
                return 1.0 * ((since >= 0) & (since <= width))
        done = np.clip(since, 0, width) / width
        return {"RP": done - 1, "QI": done**2 - 1, "QD": -((1 - done) ** 2)}[self.event.kind]


@dataclass(frozen=True)
class UserColumn(Term):
    """A regressor that the user supplies, with its settings.

    `means` are taken off its values: none, one, or one for each season from the first of the year.
    """

    series: Series
    regressor: Regressor
    means: tuple[float, ...] = ()

    @property
    def label(self) -> str:
        return self.series.name

    @property
    def component(self) -> Component | None:
        return None if self.regressor.component == "none" else self.regressor.component

    @property
    def stated(self) -> tuple[float, ...]:
        return () if self.regressor.coefficient is None else (self.regressor.coefficient,)

    def columns(self, start: Period, length: int) -> Array:
        own, end = self.series, start + (length - 1)
        what = f'the regressor "{own.name}" in {own.file}'
        if own.frequency != start.frequency:
            raise SitegenError(f"{what} has periods like {own.start}; give it ones like {start}")
        if own.start > start:
            raise SitegenError(f"{what} starts in {own.start}; extend it back to {start}")
        if own.end < end:
            raise SitegenError(
                f"{what} ends in {own.end}; extend it to {end}, the end of the forecasts"
            )
        values = own.values[start - own.start :][:length]
        if len(gaps := np.flatnonzero(np.isnan(values))):
            raise SitegenError(f"{what} has no value for {start + int(gaps[0])}; supply one")
        if self.means:
            centred = values - np.resize(np.roll(self.means, 1 - start.season), length)
            # What centring cancels must be zero, so that it is seen to have no information.
            values = np.where(np.abs(centred) > 1e-13 * np.abs(values), centred, 0.0)
        return values[:, None]
