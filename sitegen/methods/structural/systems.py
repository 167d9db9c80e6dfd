"""The four models of Bruce and Jurke (1992), sections 3.1, 3.2 and 4.4, as state-space systems."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from sitegen.core.arrays import Array
from sitegen.methods.structural.parameters import (
    RAMP_SHARE,
    SHARED_VARIANCES,
    Form,
    Parameters,
    Ramps,
)
from sitegen.numerics.jit.vector_rows import WIDTH
from sitegen.numerics.kalman.state_space import LEVEL, SEASONS, System

# Equation (9): the variances of irregular, level, slope and seasonal.
CONSTRAINED = (1.0, 0.133, 0.167, 0.067)
# Section 7.4: the probability of an outlier after an outlier.
PATCH_PROBABILITY = 0.25


@dataclass(frozen=True)
class Specification:
    """The form and options of a structural model, without its parameters."""

    form: Form
    frequency: int
    ramps: Ramps = False
    patches: bool = False

    @property
    def has_ramp_events(self) -> bool:
        return self.ramps == "separate"

    @property
    def kinds(self) -> int:
        """The number of kinds of event: outliers, shifts and perhaps ramps."""
        return 2 + self.has_ramp_events

    @property
    def ties(self) -> Array:
        """The matrix that turns the free variances into all of them."""
        if self.form == "bsm-cons":
            return np.array(CONSTRAINED)[:, None]
        return np.eye(SHARED_VARIANCES + (self.frequency // 2 if self.form == "trig-6" else 1))

    def system(self, parameters: Parameters) -> System:
        variances, large = parameters.variances, parameters.event_variance
        shocks = _shocks(self.form, self.frequency)
        noise = shocks.reshape(-1, len(variances) - 1).dot(variances[1:]).reshape(shocks.shape[:-1])
        outlier, shift = parameters.outlier_prior, parameters.shift_prior
        # Equations (6) and (7): an outlier may come with no change of trend, a shift or a ramp.
        ramp = [parameters.ramp_prior] if self.has_ramp_events else []
        trends = [1 - shift - sum(ramp), shift, *ramp]
        priors = [
            [value * trend for trend in trends for value in (1 - p, p)]
            for p in (outlier, PATCH_PROBABILITY if self.patches else outlier)
        ]
        jumps = large * self._jumps
        return System(noise, float(variances[0]), float(large), jumps, np.array(priors))

    @cached_property
    def _jumps(self) -> Array:
        """What no event, a shift and a ramp add to the covariance of level and slope.

        The unit is the variance of an event.
        """
        jumps = np.zeros((self.kinds, SEASONS, WIDTH))
        # Section 7.3. The slope turns midway through the shift, which then reads alike backwards.
        turn = RAMP_SHARE if self.ramps is True else 0.0
        jumps[1, :, :SEASONS] = (1 + turn / 4, turn / 2), (turn / 2, turn)
        # A ramp is dated by the first value that it moves, so that the filter can weigh it at once.
        jumps[2:, :, :SEASONS] = RAMP_SHARE
        return jumps


@cache
def _shocks(form: Form, frequency: int) -> Array:
    """The covariance of the state's shocks for a unit of each variance: [phase, i, j, variance]."""
    if form.startswith("bsm"):
        # Equation (3): a shock raises this season's effect, and lowers the next one's as much.
        moves = np.eye(frequency) - np.roll(np.eye(frequency), 1, axis=1)
        seasonal = (moves[:, :, None] * moves[:, None, :])[..., None]
    else:
        # Equation (4): a harmonic's two shocks add a cosine wave of random phase to the effects.
        lags = np.subtract.outer(np.arange(frequency), np.arange(frequency))
        harmonics = 2 * np.pi * np.arange(1, frequency // 2 + 1) / frequency
        seasonal = np.cos(lags[None, :, :, None] * harmonics)
        if form == "trig-1":
            seasonal = seasonal.sum(axis=3, keepdims=True)
    size = SEASONS + frequency
    shocks = np.zeros((len(seasonal), size, WIDTH, 2 + seasonal.shape[3]))
    shocks[:, LEVEL, LEVEL, 0] = 1.0
    # The transition will add the slope's shock to the level, so it is taken off beforehand.
    shocks[:, :SEASONS, :SEASONS, 1] = (1.0, -1.0), (-1.0, 1.0)
    shocks[:, SEASONS:, SEASONS:size, 2:] = seasonal
    return shocks
