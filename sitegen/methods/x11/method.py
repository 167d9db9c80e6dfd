"""X-11 as a method: from a Task to its tables, and from them to an Estimate."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Outlier
from sitegen.core.errors import NotApplicable, SitegenError
from sitegen.core.hold import Hold
from sitegen.core.period import frequency_name
from sitegen.core.scale import LOG, NONE, power_name, to_power
from sitegen.core.series import Series
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.level import leveled_unless_logs
from sitegen.methods.transformed import TransformedComponents, extremes_at, in_units
from sitegen.methods.x11.choices import describe
from sitegen.methods.x11.options import X11Options
from sitegen.methods.x11.passes import x11
from sitegen.methods.x11.pseudo_additive import PseudoAdditiveRemedy, ZeroDivisor, unstable_ends
from sitegen.methods.x11.tables import HeldFilters, X11Tables

_FEWEST_YEARS = 3
_USE_SUMS = 'set x11.mode = "additive"'


def tables_for(task: Task, extended: Array | None = None, backcasts: int = 0) -> X11Tables:
    """Run X-11 with the task's settings, transform and held filters.

    `extended`, in the data's units, is decomposed in place of the task's series: `backcasts`
    values, then one for each of the series' periods, then any forecasts.
    """
    series = task.series
    values = series.values if extended is None else extended
    options, power = _mode_and_power(task)
    require_usable(series, options, len(values))
    if options.mode == "pseudo-additive":
        _require_not_negative(task.original or series)
    elif options.mode != "additive" or power != NONE:
        _require_positive(task, values, backcasts, options.mode if power == NONE else None)
    passes = task.calendar_passes if extended is None else None
    if passes is not None and options.mode != "pseudo-additive":
        values = _with_calendar(values, passes["C"], options.mode)
    else:
        passes = None
    try:
        tables = x11(
            to_power(values, power),
            series.frequency,
            (series.start.season - 1 - backcasts) % series.frequency,
            options,
            backcasts=backcasts,
            forecasts=len(values) - backcasts - len(series),
            missing=0 if extended is None else task.settings.missing_ends[1],
            held=_held(task),
            calendar=None if passes is None else lambda part, _: passes[part],
        )
    except ZeroDivisor as zero:
        raise NotApplicable(
            f"pseudo-additive X-11 divides by {zero.what}, and that of "
            f"{series.start + zero.place} is not above zero; {_USE_SUMS}"
        ) from None
    return tables if power == NONE else replace(tables, power=power)


def estimate(task: Task, tables: X11Tables) -> Estimate:
    """The tables of the task's series in its units, with the extreme values and the choices."""
    if tables.mode == "additive":
        parts = TransformedComponents(tables["D12"], tables["D10"], tables.seasonal_ahead)
        result = leveled_unless_logs(in_units(task, tables.power, parts), task.series)
    elif tables.mode == "pseudo-additive":
        # A zero has no factor that leads back to its adjusted value, so the parts are amounts.
        ahead = tables["D12"][-1] * (tables.seasonal_ahead - 1)
        result = Estimate("additive", NONE, tables["D11"], tables["D12"], ahead)
    else:
        result = Estimate(
            "multiplicative", LOG, tables["D11"], tables["D12"], tables.seasonal_ahead
        )
    outliers = _extreme_values(task.series, tables) if task.wants_outliers else ()
    choices = () if task.is_refit else tuple(describe(task, tables))
    return replace(result, outliers=outliers, choices=choices, extras=(tables,))


def _extreme_values(series: Series, tables: X11Tables) -> tuple[Outlier, ...]:
    if tables.mode == "pseudo-additive":
        irregular = tables["D11"] - tables["D12"]
    else:
        irregular = tables["D13"] if tables.mode == "additive" else np.log(tables["D13"])
    return extremes_at(series, tables["C17"] == 0, irregular)


def with_remedy(fit: Callable[[Task], Estimate], task: Task) -> Estimate:
    """The fit. If it takes data with zeros below zero, the pseudo-additive mode is tried too."""
    found, data = fit(task), (task.original or task.series).values
    if task.is_refit or found.adjusted.min() >= 0 or np.nanmin(data) != 0:
        return found
    settings = task.settings.with_options(X11Options, mode="pseudo-additive")
    try:
        tried = fit(replace(task, settings=settings))
    except NotApplicable:
        return found
    lowest = float(tried.adjusted[~np.isnan(data)].min())
    tables = next(extra for extra in tried.extras if isinstance(extra, X11Tables))
    if lowest >= 0 and not tables.mended_trend and not unstable_ends(tables):
        return replace(found, extras=(*found.extras, PseudoAdditiveRemedy(lowest)))
    return found


def _with_calendar(values: Array, effects: Array, mode: str) -> Array:
    if mode == "additive":
        return values + effects
    return values * (np.exp(effects) if mode == "log-additive" else effects)


def _held(task: Task) -> HeldFilters:
    """The filters that a frozen record or an earlier fit fixes.

    In sliding spans the Census program holds the seasonal filter, and not the trend's.
    """
    if task.frozen is not None:
        return HeldFilters(task.frozen.seasonal_filter, task.frozen.trend_filters, examined=True)
    if (earlier := task.held(X11Tables)) is None:
        return HeldFilters()
    return HeldFilters(earlier.selected_filter) if task.hold is Hold.PARAMETERS else earlier.held


def _mode_and_power(task: Task) -> tuple[X11Options, float]:
    """The options with their mode settled, and the power to which the data are raised first."""
    options = task.settings.options(X11Options)
    if options.mode != "auto":
        return options, NONE
    if task.power == LOG:
        return options.model_copy(update={"mode": "multiplicative"}), NONE
    return options.model_copy(update={"mode": "additive"}), task.power


def require_usable(series: Series, options: X11Options, size: int) -> None:
    frequency = series.frequency
    if (count := len(options.seasonal_filters(frequency))) != frequency:
        raise SitegenError(
            f"x11.seasonal_filter lists {count} filters, and this series is "
            f"{frequency_name(frequency)}; list {frequency}, or name one for all"
        )
    if isinstance(listed := options.calendar_sigma, tuple) and max(listed) > frequency:
        raise SitegenError(
            f"x11.calendar_sigma lists {max(listed)}, and this series is quarterly; "
            f"list quarters from 1 to {frequency}"
        )
    series.require_years(_FEWEST_YEARS)
    if options.trend_filter != "auto" and options.trend_filter > size:
        raise NotApplicable(
            f"x11.trend_filter = {options.trend_filter} is longer than the {size} values of the "
            'series; choose a shorter one, or "auto"'
        )


def _require_not_negative(series: Series) -> None:
    if len(bad := np.flatnonzero(series.values < 0)):
        raise NotApplicable(
            f"pseudo-additive X-11 needs values of zero or more, and {series.start + int(bad[0])} "
            f"is {series.values[bad[0]]:g}; {_USE_SUMS}"
        )


def _require_positive(task: Task, values: Array, backcasts: int, mode: str | None) -> None:
    what = f"{mode} X-11" if mode else f"the transform ({power_name(task.power)})"
    task.require_positive(what, _USE_SUMS)
    if len(bad := (values <= 0).nonzero()[0]):
        raise NotApplicable(
            f"{what} needs positive values, and the model puts "
            f"{task.series.start + (int(bad[0]) - backcasts)} at {values[bad[0]]:g}; "
            f'set transform = "log", or {_USE_SUMS}'
        )


def _fit(task: Task) -> Estimate:
    return estimate(task, tables_for(task))


METHOD = Method(
    name="x11",
    title="X-11",
    summary="The Census Bureau's moving averages, applied three times, with extreme values "
    "weighted down. It uses no model and no forecasts.",
    fit=partial(with_remedy, _fit),
    options=(X11Options,),
)
