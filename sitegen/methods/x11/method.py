"""X-11 as a method: from a Task to its tables, and from them to an Estimate."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Outlier
from sitegen.core.errors import NotApplicable, SitegenError
from sitegen.core.period import frequency_name
from sitegen.core.scale import LOG, NONE, from_power, mode_for, power_name, to_power
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.x11.choices import describe
from sitegen.methods.x11.options import X11Options
from sitegen.methods.x11.passes import x11
from sitegen.methods.x11.tables import Held, X11Tables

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
    _require_usable(task, options, len(values))
    if options.mode != "additive" or power != NONE:
        _require_positive(task, values, backcasts, options.mode if power == NONE else None)
    earlier = task.held(X11Tables)
    tables = x11(
        to_power(values, power),
        series.frequency,
        (series.start.season - 1 - backcasts) % series.frequency,
        options,
        backcasts=backcasts,
        forecasts=len(values) - backcasts - len(series),
        held=Held() if earlier is None else earlier.held,
    )
    return tables if power == NONE else replace(tables, power=power)


def estimate(task: Task, tables: X11Tables) -> Estimate:
    """The tables in the data's units, with the extreme values and the choices made."""
    power = tables.power if tables.mode == "additive" else LOG
    adjusted, trend, ahead = tables["D11"], tables["D12"], tables.seasonal_ahead
    if tables.power != NONE:
        adjusted, trend, ahead = _in_data_units(tables)
    extreme = np.flatnonzero(tables["C17"] == 0)
    sizes = tables["D13"][extreme] if tables.mode == "additive" else np.log(tables["D13"][extreme])
    outliers = tuple(
        Outlier("extreme", task.series.start + place, size)
        for place, size in zip(extreme.tolist(), sizes.tolist(), strict=True)
    )
    return Estimate(
        mode=mode_for(power),
        power=power,
        adjusted=adjusted,
        trend=trend,
        seasonal_ahead=ahead,
        outliers=outliers,
        choices=tuple(describe(task, tables)),
        extras=(tables,),
    )


def _mode_and_power(task: Task) -> tuple[X11Options, float]:
    """The options with their mode settled, and the power to which the data are raised first."""
    options = task.settings.options(X11Options)
    if options.mode != "auto":
        return options, NONE
    if task.power == LOG:
        return options.model_copy(update={"mode": "multiplicative"}), NONE
    return options.model_copy(update={"mode": "additive"}), task.power


def _require_usable(task: Task, options: X11Options, size: int) -> None:
    frequency = task.series.frequency
    if (count := len(options.seasonal_filters(frequency))) != frequency:
        raise SitegenError(
            f"x11.seasonal_filter lists {count} filters, and this series is "
            f"{frequency_name(frequency)}; list {frequency}, or name one for all"
        )
    task.require_years(_FEWEST_YEARS)
    if options.trend_filter != "auto" and options.trend_filter > size:
        raise NotApplicable(
            f"x11.trend_filter = {options.trend_filter} is longer than the {size} values of the "
            'series; choose a shorter one, or "auto"'
        )


def _require_positive(task: Task, values: Array, backcasts: int, mode: str | None) -> None:
    what = f"{mode} X-11" if mode else f"the transform ({power_name(task.power)})"
    task.require_positive(what, f'set transform = "none", or {_USE_SUMS}')
    if len(bad := np.flatnonzero(values <= 0)):
        raise NotApplicable(
            f"{what} needs positive values, and the model puts "
            f"{task.series.start + (int(bad[0]) - backcasts)} at {values[bad[0]]:g}; "
            f'set transform = "log", or {_USE_SUMS}'
        )


def _in_data_units(tables: X11Tables) -> tuple[Array, Array, Array]:
    """Undo the power. Next year's factors are those implied at the trend's last level."""
    adjusted, trend = (from_power(tables[name], tables.power) for name in ("D11", "D12"))
    ahead = from_power(tables["D12"][-1] + tables.seasonal_ahead, tables.power) / trend[-1]
    if any(np.isnan(part).any() for part in (adjusted, trend, ahead)):
        raise NotApplicable(
            f"under the transform ({power_name(tables.power)}) a component leaves the range of "
            'positive data; set transform = "log" or "none"'
        )
    return adjusted, trend, ahead


def _fit(task: Task) -> Estimate:
    return estimate(task, tables_for(task))


METHOD = Method(
    name="x11",
    title="X-11",
    summary="The Census Bureau's moving averages, applied three times, with extreme values "
    "weighted down. It uses no model and no forecasts.",
    fit=_fit,
    options=(X11Options,),
)
