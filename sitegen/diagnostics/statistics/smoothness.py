"""The seven statistics of Bruce and Jurke (1992), section 5."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.scale import LOG, NONE
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import conventional
from sitegen.diagnostics.common.additive_components import (
    LOG_POINTS,
    additive_components,
    without_rounding_error,
)
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.diagnostic import (
    ROUGHNESS,
    Diagnostic,
    StatisticInfo,
)
from sitegen.diagnostics.statistics.f_tests import between_seasons
from sitegen.diagnostics.statistics.residual_seasonality import SMALL_P
from sitegen.numerics.smoothing.moving_averages import composite_weights, symmetric_average


def smoothness_measures(d: Decomposition, c: X11Components) -> dict[str, Statistic]:
    """Equations 10 to 15, in 100 × log; for sums, in percent of the series' mean absolute value."""
    parts = additive_components(d, LOG if d.mode == "multiplicative" else NONE)
    level = float(np.abs(parts.data).mean()) or 1.0
    unit = 1.0 if parts.power == LOG else LOG_POINTS / level

    def size(values: Array) -> Statistic:
        if len(values) == 0:
            return absent("it needs over three years of data")
        return Statistic(
            unit * float(np.abs(without_rounding_error(values, parts.resolution)).mean())
        )

    adjusted, seasonal, year = parts.trend + parts.irregular, parts.seasonal, d.frequency
    smooth = (seasonal[: -2 * year] + 2 * seasonal[year:-year] + seasonal[2 * year :]) / 4
    return {
        "adj_rough": size(np.diff(adjusted)),
        "trend_rough": size(np.diff(parts.trend)),
        "orthog": _orthogonality(seasonal, adjusted, parts.resolution),
        "seas_mag": size(seasonal),
        "seas_flex": size(smooth[year:] - smooth[:-year]),
        "seas_rough": size(seasonal[year:-year] - smooth),
        "seas_signif": _significance(c),
    }


def _orthogonality(seasonal: Array, adjusted: Array, noise: float) -> Statistic:
    for name, values in (("seasonal", seasonal), ("adjusted series", adjusted)):
        if np.ptp(values) <= noise:
            return absent(f"the {name} does not vary")
    return Statistic(100 * float(np.corrcoef(seasonal / noise, adjusted / noise)[0, 1]))


def _significance(c: X11Components) -> Statistic:
    """The p-value of fixed seasonality about a triangular average of the trend, shifts aside."""
    # Mirrored through its end points, a straight trend stays straight.
    padded = np.pad(c.as_sum(c.trend), c.frequency - 1, "reflect", reflect_type="odd")
    smooth = symmetric_average(padded, composite_weights(c.frequency, c.frequency))

    def test(adjusted: Array) -> Statistic:
        found = between_seasons(c.as_sum(adjusted) - smooth, c.frequency, c.context.noise)
        if found.ratio is None:
            return absent("the adjusted series does not vary about its trend")
        return Statistic(found.p_value, found.p_value)

    whole = test(c.context.remove(c.adjusted, c.shifts))
    return replace(whole, without_outliers=test(c.robust_adjusted))


_STATISTICS = {
    "adj_rough": StatisticInfo(
        "Adjusted roughness",
        "The adjusted series' mean absolute change, in percent.",
        sources.BRUCE_JURKE,
        2,
    ),
    "trend_rough": StatisticInfo(
        "Trend roughness", "The trend's mean absolute change, in percent.", sources.BRUCE_JURKE, 2
    ),
    "orthog": StatisticInfo(
        "Orthogonality",
        "100 times the correlation of the seasonal with the adjusted series. Near 0 is best.",
        sources.BRUCE_JURKE,
        2,
    ),
    "seas_mag": StatisticInfo(
        "Seasonal magnitude",
        "The seasonal's mean absolute size, in percent.",
        sources.BRUCE_JURKE,
        2,
    ),
    "seas_flex": StatisticInfo(
        "Seasonal flexibility",
        "The smoothed seasonal's mean absolute change from year to year, in percent.",
        sources.BRUCE_JURKE,
        2,
    ),
    "seas_rough": StatisticInfo(
        "Seasonal roughness",
        "The seasonal's mean distance from its smooth across the years, in percent.",
        sources.BRUCE_JURKE,
        2,
    ),
    "seas_signif": StatisticInfo(
        "Remaining seasonality",
        f"The p-value of a fixed pattern in the detrended adjusted series. {SMALL_P}",
        sources.BRUCE_JURKE,
        2,
        acceptable=conventional(0.01, of_p=True),
    ),
}

DIAGNOSTIC = Diagnostic(
    ROUGHNESS,
    lambda evidence: smoothness_measures(evidence.decomposition, evidence.components),
    _STATISTICS,
)
