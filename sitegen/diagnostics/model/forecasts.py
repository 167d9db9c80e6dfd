"""A regARIMA model's forecasts, backcasts and estimates of gaps, in the data's units."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import Period
from sitegen.core.scale import from_power
from sitegen.regarima.model import COMPONENTS, Model

LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class Predictions:
    """A model's forecasts, backcasts or gap estimates of the original series.

    `places` index the model's arrays.
    """

    model: Model
    places: Ints

    def __len__(self) -> int:
        return len(self.places)

    @property
    def periods(self) -> list[Period]:
        return [self.model.start + step for step in (self.places - self.model.backcasts).tolist()]

    @property
    def times(self) -> Array:
        return np.array([period.time for period in self.periods])

    @property
    def values(self) -> Array:
        """The predicted medians. As in X-13, they are not corrected to means."""
        return self._shifted(0.0)

    def bounds(self, level: float = LEVEL) -> tuple[Array, Array]:
        """The lower and upper limits of the prediction interval.

        Past the range of a power, a lower bound is 0 and an upper one infinite.
        """
        z = NormalDist().inv_cdf((1 + level) / 2)
        return self._shifted(-z), self._shifted(z)

    def _shifted(self, z: float) -> Array:
        model = self.model
        scaled = (model.linear + model.effect(*COMPONENTS) + z * model.errors)[self.places]
        with np.errstate(over="ignore"):
            values = from_power(scaled, model.power) * model.prior[self.places]
        return np.where(np.isnan(values), 0.0 if model.power > 0 else np.inf, values)


def forecasts(model: Model) -> Predictions:
    return Predictions(model, model.observed.stop + np.arange(model.forecasts, dtype=np.int64))


def backcasts(model: Model) -> Predictions:
    return Predictions(model, np.arange(model.backcasts, dtype=np.int64))


def gaps(model: Model) -> Predictions:
    return Predictions(model, model.backcasts + np.flatnonzero(np.isnan(model.series.values)))
