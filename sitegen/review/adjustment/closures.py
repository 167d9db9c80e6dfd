"""Tell the zeros of a closure, such as a lockdown, from zeros that are ordinary values."""

import numpy as np

from sitegen.core.config.settings import Settings
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.scale import NONE
from sitegen.core.series import Series
from sitegen.numerics.rounding import last_digit

# Unstated zeros are closures only if they are at most this share of the values, and a year's worth.
_MOST_SHARE = 0.1
# A count that averages 20 is zero by chance twice in a billion times.
_LARGE_COUNT = 20
_NEAREST_YEARS = 6


def find_closures(series: Series, settings: Settings) -> tuple[Period, ...]:
    """The zeros to treat as missing: all of them, or none if any would still rule out logs."""
    zeros = np.flatnonzero(series.values == 0).tolist()
    if settings.zeros == "values" or settings.stated_power == NONE or np.any(series.values < 0):
        return ()
    unstated = [place for place in zeros if not _is_stated(series.start + place, settings)]
    most = min(series.frequency, _MOST_SHARE * np.count_nonzero(~np.isnan(series.values)))
    if len(unstated) > most or not all(_is_isolated(series, place) for place in unstated):
        return ()
    return tuple(series.start + place for place in zeros)


def without_events_at(closures: tuple[Period, ...], settings: Settings) -> Settings:
    """The settings without the additive outliers that the closures make needless."""
    if not closures:
        return settings
    needless = {Event.at("AO", period) for period in closures}
    events = (single for event in settings.events for single in event.single())
    return settings.model_copy(update={"events": tuple(e for e in events if e not in needless)})


def _is_stated(period: Period, settings: Settings) -> bool:
    passing = (event for event in settings.events if event.kind in ("AO", "TC", "TL"))
    return any(
        e.first.frequency == period.frequency and e.first <= period <= e.last for e in passing
    )


def _is_isolated(series: Series, place: int) -> bool:
    """Whether the same season of the nearest years lies far above zero."""
    others = np.arange(place % series.frequency, len(series), series.frequency)
    others = others[(others != place) & ~np.isnan(series.values[others])]
    nearest = series.values[others[np.argsort(np.abs(others - place), kind="stable")]]
    if not len(nearest := nearest[:_NEAREST_YEARS]):
        return False
    low, usual = np.quantile(nearest, (1 / 3, 1 / 2))
    return bool(usual >= _LARGE_COUNT * _unit(series) and low >= usual / 2 > 0)


def _unit(series: Series) -> float:
    """The data's last digit. Round figures such as 100 are taken as counts of ones."""
    return min(last_digit(series.values), 1.0)
