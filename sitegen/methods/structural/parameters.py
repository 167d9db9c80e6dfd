"""The forms and parameters of a structural model."""

from dataclasses import dataclass, replace
from typing import Literal

from sitegen.core.arrays import Array

Form = Literal["bsm", "bsm-cons", "trig-1", "trig-6"]
# "separate" makes a ramp an event of its own; True only lets the slope turn at a level shift.
Ramps = bool | Literal["separate"]

SHARED_VARIANCES = 3
# The variance of a ramp's change of slope, as a share of that of a level shift.
RAMP_SHARE = 1 / 36


@dataclass(frozen=True, eq=False)
class Parameters:
    """The variances and prior probabilities of a structural model.

    `variances` are those of irregular, level, slope and seasonal, the last perhaps by harmonic.

    An outlier or a level shift has its prior probability in each period, and adds `event_variance`
    to the variance of the irregular or the level. So does a ramp, which adds a share of it to
    that of the slope.
    """

    variances: Array
    outlier_prior: float = 0.0
    shift_prior: float = 0.0
    event_variance: float = 0.0
    ramp_prior: float = 0.0

    def scaled(self, factor: float) -> "Parameters":
        """The parameters for data that are multiplied by `factor`."""
        return replace(
            self,
            variances=self.variances * factor**2,
            event_variance=self.event_variance * factor**2,
        )
