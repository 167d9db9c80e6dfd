"""Adjust by last year's factors, as they stand."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.frozen import FrozenMethod
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.errors import SitegenError
from sitegen.core.overlap import cut
from sitegen.core.scale import combine, neutral, remove
from sitegen.diagnostics.common.additive_components import original_filled


def with_projected_factors(
    now: Decomposition, then: Decomposition, record: FrozenMethod
) -> Decomposition:
    """`now` is the method on today's data with everything held. It gives the trend."""
    reach, mode = len(record.seasonal_ahead), record.mode
    if now.start < then.start or now.end - then.end > reach or {now.mode, then.mode} != {mode}:
        raise SitegenError(
            f"the frozen factors are {mode} and cover {then.start} to {then.end + reach}, and the "
            f"series needs {now.mode} ones from {now.start} to {now.end}; run sitegen freeze"
        )

    def factors(past: Array, projected: tuple[float, ...], beyond: Array) -> tuple[Array, Array]:
        known = np.append(past, projected or np.full(reach, neutral(mode)))
        ahead = cut(known, then.start, now.end + 1, now.end + len(beyond))
        return cut(known, then.start, now.start, now.end), np.where(np.isnan(ahead), beyond, ahead)

    seasonal, seasonal_ahead = factors(then.seasonal, record.seasonal_ahead, now.seasonal_ahead)
    calendar, calendar_ahead = factors(then.calendar, record.calendar_ahead, now.calendar_ahead)
    adjusted = remove(original_filled(now), combine(seasonal, calendar, mode), mode)
    reason = (
        f"They were estimated on the data to {then.end}, and projected to {then.end + reach}. "
        "The trend, and the diagnostics that adjust again, use all the data."
    )
    return replace(
        now,
        adjusted=np.where(np.isnan(now.original), np.nan, adjusted),
        seasonal=seasonal,
        calendar=calendar,
        irregular=remove(adjusted, now.trend, mode),
        seasonal_ahead=seasonal_ahead,
        calendar_ahead=calendar_ahead,
        intervals=now.intervals if now.end == then.end else (),
        choices=(Choice("Factors", "frozen", reason, notice=True), *now.choices),
    )
