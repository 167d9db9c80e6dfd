"""The low-pass smoothers of Cleveland, Dunn and Terpenning (1978): QLSS, FTS and TS."""

from functools import cache, lru_cache

import numpy as np

from sitegen.core.arrays import Array, frozen
from sitegen.numerics.smoothing.resistant import tilt_in_time
from sitegen.numerics.smoothing.running_medians import (
    SHORTEST,
    even_medians,
    recentre,
    smooth_4_3rsr_2,
)


@cache
def qlss_weights(frequency: int) -> Array:
    """The smallest weights over two years that pass a quadratic and stop a stable seasonal."""
    offsets = np.arange(2 * frequency) - (frequency - 0.5)
    constraints = np.vstack([np.tile(np.eye(frequency), 2), offsets**2])
    targets = np.append(np.full(frequency, 1 / frequency), 0.0)
    return frozen(np.linalg.lstsq(constraints, targets, rcond=None)[0])


@lru_cache(maxsize=64)
def _fade(length: int, room: int) -> Array:
    """Cosine weights that fall from 1 to 0 over `length` steps, for `room` steps."""
    steps = np.minimum(np.arange(room) + 0.5, length)
    return frozen(0.5 * np.cos(steps * np.pi / length) + 0.5)


def qlss(values: Array, frequency: int) -> Array:
    """The two-year average, with the one-year average spliced to its ends.

    It is `frequency` − 1 values shorter than its input.
    """
    smooth = np.convolve(values, np.full(frequency, 1 / frequency), "valid")
    if len(values) >= 2 * frequency:
        long = np.convolve(values, qlss_weights(frequency), "valid")
        fade = _fade(frequency, len(long))
        inner = smooth[frequency // 2 : -(frequency // 2)]
        inner += (1 - np.maximum(fade, fade[::-1])) * (long - inner)
    return smooth


def centred_qlss(values: Array, frequency: int) -> Array:
    """QLSS and a mean of two: half a year shorter at each end, and centred on the periods."""
    smooth = qlss(values, frequency)
    return (smooth[:-1] + smooth[1:]) / 2


def first_trend_smooth(values: Array, frequency: int) -> Array:
    """FTS, for data that still hold their seasonal. It loses `frequency` − 1 values at each end."""
    line, partial = tilt_in_time(values), frequency // 2 - 1
    medians = even_medians(values - line, frequency)[partial:-partial]
    return qlss(medians, frequency) + line[frequency - 1 : 1 - frequency]


@cache
def _quadratic_fit(length: int) -> Array:
    """The matrix that takes a block to the fitted values of its least-squares quadratic."""
    design = np.vander(np.linspace(-1, 1, length), 3)
    return frozen(design @ np.linalg.pinv(design))


@cache
def _end_fade(half: int) -> Array:
    return frozen(np.concatenate([np.ones(half), _fade(half + 1, half + 1)]))


def quadratic_smooth(values: Array, length: int) -> Array:
    """Moving quadratics of an odd length, with the end blocks' own fits spliced to the ends."""
    # The splices need a block and a half, so shorter data get a shorter block.
    half = min(length // 2, (len(values) - 1) // 3)
    length, fit = 2 * half + 1, _quadratic_fit(2 * half + 1)
    (smooth, change), fade = np.zeros((2, len(values))), _end_fade(half)
    smooth[half : len(values) - half] = np.convolve(values, fit[half], "valid")
    for step in (1, -1):
        change[::step][:length] += fade * (fit @ values[::step][:length] - smooth[::step][:length])
    return smooth + change


def trend_smooth(
    values: Array, median_length: int, quadratic_length: int, twicings: int = 1
) -> Array:
    """TS, for data without a seasonal. It reaches both ends; a few values get their line alone."""
    smooth = tilt_in_time(values)
    for _ in range(twicings + 1 if len(values) >= SHORTEST else 0):
        medians = recentre(even_medians(values - smooth, median_length))
        smooth = smooth + quadratic_smooth(smooth_4_3rsr_2(medians), quadratic_length)
    return smooth
