"""Convert a pandas Series to a sitegen Series, without importing pandas."""

from typing import Any

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY, Period
from sitegen.core.series import Series


def from_pandas(series: Any) -> Series:
    """Convert a pandas Series whose index holds periods or dates, in any order.

    A period that the index leaves out becomes a gap.
    """
    index = getattr(series, "index", None)
    if getattr(series, "ndim", None) != 1 or index is None or not hasattr(index, "month"):
        raise InputError(
            f"found {type(series).__name__} without an index of dates; pass a series from "
            "sitegen.read, or a pandas Series with a PeriodIndex or a DatetimeIndex"
        )
    values = _values(series)
    if index.hasnans:
        raise InputError("the index has a missing date; drop that row")
    months = np.asarray(index.year, dtype=np.int64) * 12 + np.asarray(index.month) - 1
    step = _months_apart(months)
    frequency = MONTHLY if step == 1 else QUARTERLY
    ordinals = months // step
    filled = np.full(np.ptp(ordinals) + 1, np.nan)
    filled[ordinals - ordinals.min()] = values
    start = Period(0, 1, frequency) + int(ordinals.min())
    name = "series" if series.name is None else str(series.name)
    whole = Series("series", name, start, filled)
    return whole.window(whole.start, whole.end)


def _values(series: Any) -> Any:
    try:
        values = series.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"the values are not all numbers ({error}); convert them first") from None
    if np.isinf(values).any() or np.isnan(values).all():
        raise InputError("the values are infinite or all missing; give numbers, and NaN for gaps")
    return values


def _months_apart(months: Any) -> int:
    steps = np.diff(np.sort(months))
    if len(steps) and steps.min() == 0:
        raise InputError("two dates fall in one month; give one value a month or a quarter")
    if not len(steps) or steps.min() not in (1, 3) or np.any(steps % steps.min()):
        raise InputError("the dates are not a month or a quarter apart; resample the series")
    return int(steps.min())
