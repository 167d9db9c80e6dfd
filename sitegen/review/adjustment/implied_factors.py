"""A Decomposition for an adjusted series that no one method made."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.scale import LOG, NONE, Mode, neutral, remove
from sitegen.core.series import Series
from sitegen.numerics.smoothing.moving_averages import henderson

# X-11's choice of Henderson average: for an I/C ratio below each limit, a length and an end ratio.
_HENDERSONS = {
    12: ((1.0, 9, 1.0), (3.5, 13, 3.5), (np.inf, 23, 4.5)),
    4: ((1.0, 5, 0.001), (np.inf, 7, 4.5)),
}


def usual_henderson(values: Array, frequency: int) -> Array:
    return henderson(values, *((13, 3.5) if frequency == 12 else (5, 0.001)))


def henderson_trend(adjusted: Array, frequency: int) -> tuple[Array, int]:
    """The trend, and the length that the noise calls for. Positive values keep a positive trend."""
    positive = bool(np.all(adjusted > 0))
    values = np.log(adjusted) if positive else adjusted
    first = usual_henderson(values, frequency)
    noise, movement = (np.abs(np.diff(each)).mean() for each in (values - first, first))
    ratio = noise / movement if movement else 0.0
    length, ends = next(choice[1:] for choice in _HENDERSONS[frequency] if ratio < choice[0])
    trend = henderson(values, length, ends)
    return np.exp(trend) if positive else trend, length


def mode_of(wanted: bool, *levels: Array) -> Mode:
    """Factors where they are wanted, and every level allows them."""
    usable = not any(np.any(values <= 0) for values in levels)
    return "multiplicative" if wanted and usable else "additive"


def implied(
    method: str,
    series: Series,
    mode: Mode,
    filled: Array,
    adjusted: Array,
    trend: Array,
    ahead: int,
) -> Decomposition:
    """All that was removed counts as seasonal, and the periods `ahead` repeat the last year."""
    seasonal = remove(filled, adjusted, mode)
    return Decomposition(
        method=method,
        start=series.start,
        mode=mode,
        power=LOG if mode == "multiplicative" else NONE,
        original=series.values,
        adjusted=np.where(np.isnan(series.values), np.nan, adjusted),
        trend=trend,
        seasonal=seasonal,
        calendar=np.full(len(series), neutral(mode)),
        irregular=remove(adjusted, trend, mode),
        seasonal_ahead=np.resize(seasonal[-series.frequency :], ahead),
        calendar_ahead=np.full(ahead, neutral(mode)),
    )
