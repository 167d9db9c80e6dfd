"""Logs or none, by AICC, with or without outliers allowed for."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Ints
from sitegen.core.decomposition import Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import LOG, NONE, power_name
from sitegen.core.series import Series
from sitegen.regarima.automatic.candidate import attempt, first_fit
from sitegen.regarima.estimation import LOOSE, Fit
from sitegen.regarima.outlier_tests import critical_value
from sitegen.regarima.outliers import OutlierSearch, find_outliers, found_in
from sitegen.regarima.regressors.terms import Intervention
from sitegen.regarima.request import ModelRequest
from sitegen.regarima.sample import Sample

# Logs are taken unless their AICC is worse by this much. At 10 a model has next to no support
# (Burnham and Anderson 2002); 2 is X-13's margin.
_MARGINS = {"robust": 10.0, "x13": 2.0}
_COLLAPSED = 0.05
_FEWEST_YEARS = 3


def choose_power(request: ModelRequest) -> tuple[float, Choice]:
    power, reason = _decide(request)
    return power, Choice("Transform", power_name(power), reason)


def _decide(request: ModelRequest) -> tuple[float, str]:
    if np.any(request.series.values <= 0):
        return NONE, "Some values are not positive."
    # In logs a collapse dwarfs all else, so it alone would decide how the seasonal is seen.
    series = request.series.window(request.sample.start, request.sample.end)
    if not request.sample.as_x13 and len(low := _collapses(series)):
        unaffected = _apart_from(series, low)
        if len(unaffected) >= _FEWEST_YEARS * series.frequency:
            with suppress(NotApplicable):
                power, reason = _compare(replace(request, sample=Sample(unaffected)))
                return power, (
                    f"{series.start + int(low[0])} is under {_COLLAPSED:.0%} of its usual value, "
                    f"so {unaffected.start} to {unaffected.end} decides. {reason}"
                )
    return _compare(request.with_missing_ends())


def _compare(request: ModelRequest) -> tuple[float, str]:
    log, none = first_fit(request, LOG), first_fit(request, NONE)
    if none.exact:
        return NONE, "The model fits the values exactly as they are."
    if log.exact:
        return LOG, "The model fits the logs exactly."
    margin = _MARGINS[request.settings.transform_test]
    if request.settings.transform_test == "robust":
        log, none = _with_the_same_outliers(log, none, margin)
    count = len(found_in(log))
    allowed = f", with {count} outlier{'s' * (count > 1)} allowed for in both" * bool(count)
    return (
        NONE if none.aicc + margin < log.aicc else LOG,
        f"AICC is {log.aicc:.1f} with logs and {none.aicc:.1f} without{allowed}; logs are taken "
        f"unless they are worse by {margin:g}.",
    )


def _with_the_same_outliers(log: Fit, none: Fit, margin: float) -> tuple[Fit, Fit]:
    """Both fits with the outliers of the logs; if logs then lose, with those of either scale."""
    count = len(log.sample)
    search = OutlierSearch(("AO", "LS", "TC"), critical_value(count), range(count))

    def both(outliers: list[Intervention]) -> tuple[Fit, Fit]:
        added = tuple(dict.fromkeys(outliers))
        first, second = (attempt(fit, fit.spec.terms + added) for fit in (log, none))
        return (first, second) if first and second else (log, none)

    in_logs = found_in(find_outliers(log, search, LOOSE))
    pair = both(in_logs)
    if pair[1].aicc + margin < pair[0].aicc:
        return both(in_logs + found_in(find_outliers(none, search, LOOSE)))
    return pair


def _collapses(series: Series) -> Ints:
    """The positions of values far below the same season of both earlier years.

    The first two years are compared with later ones.
    """
    values, year = series.values, series.frequency
    places = np.arange(len(values))
    step = np.where(places < 2 * year, year, -year)
    others = np.pad(values, (0, 2 * year), constant_values=np.nan)
    usual = np.fmin(others[places + step], others[places + 2 * step])
    # A series that grows twentyfold in a year has not collapsed at its start.
    lowest = values < _COLLAPSED * usual
    return np.flatnonzero(lowest) if not lowest[: 2 * year].all() else places[:0]


def _apart_from(series: Series, low: Ints) -> Series:
    """The longer part of the series before or after a collapse.

    It leaves out a quarter for the fall, or two years for the recovery.
    """
    first, last, year = series.start + int(low[0]), series.start + int(low[-1]), series.frequency
    before = series.window(series.start, first + -(1 + year // 4))
    return max(before, series.window(last + (1 + 2 * year), series.end), key=len)
