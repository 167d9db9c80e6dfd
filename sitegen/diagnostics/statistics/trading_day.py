"""Are trading-day effects left in the irregular?"""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.statistics.f_tests import f_test
from sitegen.regarima.regressors.calendar import TradingDay

_FEWEST_DEGREES = 3


def trading_day_f(c: X11Components) -> Statistic:
    """The regression on the six day contrasts, with lags of the irregular beside them.

    An estimated irregular is not white noise, and without its lags the test rejects too often.
    """
    values = c.as_sum(c.clipped_irregular)
    if np.ptp(values) <= c.context.noise:
        return absent("there is no irregular")
    unit = np.ptp(values)
    windows = np.lib.stride_tricks.sliding_window_view(values / unit, c.frequency + 1)[:, ::-1]
    target = windows[:, 0]
    known = np.column_stack([np.ones(len(target)), windows[:, [1, 2, c.frequency]]])
    days = TradingDay().columns(c.start + c.frequency, len(target))
    without, fewer = _fit(known, target)
    fitted, rank = _fit(np.hstack([known, days]), target)
    if rank == fewer or len(target) - rank < _FEWEST_DEGREES:
        return absent("the series is too short to tell the days apart")
    degrees = (rank - fewer, len(target) - rank)
    test = f_test(fitted - without, target - fitted, degrees, c.context.noise / unit)
    return test.statistic(
        "the irregular's past explains it", "the days explain the irregular exactly"
    )


def _fit(columns: Array, target: Array) -> tuple[Array, int]:
    coefficients, _, rank, _ = np.linalg.lstsq(columns, target, rcond=1e-10)
    return columns @ coefficients, int(rank)
