"""The B, C and D passes of X-11: arrays in, tables out.

The steps are those of Ladiray and Quenneville (2001), Seasonal Adjustment with the X-11 Method.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.methods.x11 import pseudo_additive, seasonal
from sitegen.methods.x11.calendar_sigma import sigma_groups
from sitegen.methods.x11.context import X11Context
from sitegen.methods.x11.extremes import extreme_part, extreme_weights, replace_extremes
from sitegen.methods.x11.options import X11Mode, X11Options
from sitegen.methods.x11.tables import HeldFilters, MovingSeasonality, X11Tables
from sitegen.methods.x11.trend import Trend, fit_trend, ic_ratio, log_bias, made_positive
from sitegen.numerics.smoothing.moving_averages import centred_average

Tables = dict[str, Array]
# From the pass, "B" or "C", and its irregular to the calendar effects, on the irregular's scale.
CalendarStep = Callable[[str, Array], Array]

_ROUNDING = 1e-13
_WEIGHTS = ("B17", "C17")
_NOTHING_HELD = HeldFilters()
_NO_TRENDS: tuple[Trend, ...] = ()


@dataclass(frozen=True)
class _Plan:
    """The context, filters and options of one X-11 run, with the steps that use them.

    `groups` are those of the months that share a sigma, where there is no moving one.
    """

    context: X11Context
    filters: tuple[str, ...]
    options: X11Options
    held: HeldFilters
    groups: Ints | None = None

    def trend(self, adjusted: Array, earlier: tuple[Trend, ...]) -> Trend:
        asked, lengths = self.options.trend_filter, self.held.trend_lengths
        stated = None if asked == "auto" else asked
        held = lengths[len(earlier)] if lengths else None
        return fit_trend(adjusted, self.context, stated, held, earlier[-1] if earlier else None)

    def factors(self, si_ratios: Array, first: int, automatic: str) -> Array:
        filters = seasonal.settle(self.filters, automatic)
        return seasonal.seasonal_factors(si_ratios, first, filters, self.context)

    def grouped_by(self, irregular: Array, first: int) -> "_Plan":
        return replace(self, groups=sigma_groups(irregular, first, self.context, self.options))

    def weights(self, irregular: Array, first: int) -> Array:
        limits = self.options.sigma_limits
        return extreme_weights(irregular, first, self.context, limits, self.groups)

    def irregular(self, si_ratios: Array, first: int, automatic: str) -> Array:
        return self.context.irregular(si_ratios, self.factors(si_ratios, first, automatic))

    def without_extremes(self, si_ratios: Array, first: int, automatic: str) -> Array:
        weights = self.weights(self.irregular(si_ratios, first, automatic), first)
        return replace_extremes(si_ratios, weights, self.context.frequency)


def x11(
    values: Array,
    frequency: int,
    first_season: int,
    options: X11Options,
    *,
    backcasts: int = 0,
    forecasts: int = 0,
    missing: int = 0,
    held: HeldFilters = _NOTHING_HELD,
    calendar: CalendarStep | None = None,
) -> X11Tables:
    """Decompose `values`, whose first has the season `first_season`, counted from 0.

    They include the `backcasts` and `forecasts`, and three or more observed years without gaps.
    A mode of "auto" is multiplicative. As in the Census program, the ratios that choose filters
    leave out the forecasts but not the backcasts, and everything else uses both. The first
    `missing` forecasts stand for missing values, and count as data.
    With a `calendar` step, table B1 is returned without its effects, which are table C16.
    """
    mode: X11Mode = "multiplicative" if options.mode == "auto" else options.mode
    b1 = np.log(values) if mode == "log-additive" else np.array(values, dtype=np.float64)
    level = float(np.abs(b1).max()) if mode == "additive" else 1.0
    observed = range(backcasts, len(b1) - max(forecasts - missing, 0))
    pseudo, noise = mode == "pseudo-additive", _ROUNDING * (level or 1.0)
    ratios = pseudo or mode == "multiplicative"
    context = X11Context(frequency, first_season, observed, ratios, noise, pseudo)
    if mode == "log-additive" and options.calendar_sigma == "significant":
        # The Census program's test measures the logs from 1, and so finds all months alike.
        options = options.model_copy(update={"calendar_sigma": False})
    plan = _Plan(context, _asked_filters(options, len(b1), context), options, held)

    if options.calendar_sigma:
        si_ratios, first, _ = _first_ratios(b1, context)
        plan = plan.grouped_by(plan.irregular(si_ratios, first, "3x3"), first)
    tables = _three_passes(mode, b1, plan, calendar)
    if (stop := len(b1) - forecasts) < observed.stop:
        ahead = np.append(tables["D10"][stop - backcasts :], tables.seasonal_ahead)
        ahead = ahead[: max(frequency, forecasts)]
        tables = replace(tables, observed=range(backcasts, stop), seasonal_ahead=ahead)
    return _antilogs(tables, frequency) if mode == "log-additive" else tables


def _three_passes(
    mode: X11Mode, b1: Array, plan: _Plan, calendar: CalendarStep | None
) -> X11Tables:
    context = plan.context
    series, found, trends = b1, Tables(), _NO_TRENDS
    for part in "BC":
        own, trend = _trend_stage(part, series, plan, trends)
        own |= _irregular_stage(part, b1, context.remove(series, trend.values), trend, plan)
        clean, irregular = b1, own[f"{part}13"]
        if calendar is not None:
            effects = own[f"{part}16"] = calendar(part, irregular)
            clean, irregular = context.remove(b1, effects), context.remove(irregular, effects)
        if part == "B" and plan.options.calendar_sigma:
            plan = plan.grouped_by(irregular[: context.observed.stop], context.first)
        own |= _extremes_stage(part, irregular, plan)
        series, found, trends = _modified(part, clean, own, context), found | own, (*trends, trend)
    d, d7 = _trend_stage("D", series, plan, trends)
    return _final_stage(mode, found | d | {"B1": clean}, plan, (*trends, d7))


def _asked_filters(options: X11Options, size: int, context: X11Context) -> tuple[str, ...]:
    """The filters from January, with stable for a 3×15 on under twenty calendar years."""
    asked = options.seasonal_filters(context.frequency)
    if (context.first + size - 1) // context.frequency + 1 >= seasonal.YEARS_FOR_3X15:
        return asked
    return tuple("stable" if name == "3x15" else name for name in asked)


def _first_ratios(series: Array, context: X11Context) -> tuple[Array, int, Array]:
    """The SI ratios of table 3, the season of their first, and the rough trend of table 2."""
    half, rough = context.frequency // 2, centred_average(series, context.frequency)
    if context.pseudo_additive:
        pseudo_additive.require_level(rough, context)
    first = (context.first + half) % context.frequency
    return context.remove(series[half:-half], rough), first, rough


def _trend_stage(
    part: str, series: Array, plan: _Plan, earlier: tuple[Trend, ...]
) -> tuple[Tables, Trend]:
    """Tables 1 to 7 of a pass: a rough trend, a first seasonal, and from them a better trend."""
    context = plan.context
    frequency, half = context.frequency, context.frequency // 2
    si_ratios, first, rough = _first_ratios(series, context)
    if part == "B":
        si_ratios = plan.without_extremes(si_ratios, first, "3x3")
    inner = plan.factors(si_ratios, first, "3x3")
    factors = np.concatenate([inner[half:frequency], inner, inner[-frequency:-half]])
    if context.pseudo_additive:
        adjusted = pseudo_additive.first_adjusted(series, factors, rough, context)
    else:
        adjusted = context.remove(series, factors)
    trend = plan.trend(adjusted, earlier)
    tables = {1: series, 5: factors, 6: adjusted, 7: trend.values}
    return {f"{part}{number}": table for number, table in tables.items()}, trend


def _irregular_stage(part: str, b1: Array, si_ratios: Array, trend: Trend, plan: _Plan) -> Tables:
    """Tables 10 to 13 of the B or C pass: a better seasonal, and the irregular that it leaves."""
    context = plan.context
    if part == "B":
        si_ratios = plan.without_extremes(si_ratios, context.first, "3x5")
    factors = plan.factors(si_ratios, context.first, "3x5")
    adjusted = context.adjusted(b1, factors, trend.values)
    tables = {10: factors, 11: adjusted, 13: context.remove(adjusted, trend.values)}
    return {f"{part}{number}": table for number, table in tables.items()}


def _extremes_stage(part: str, irregular: Array, plan: _Plan) -> Tables:
    """Tables 17 and 20 of the B or C pass: the irregular's weights, and its extreme part."""
    weights = plan.weights(irregular, plan.context.first)
    return {f"{part}17": weights, f"{part}20": extreme_part(irregular, weights, plan.context)}


def _modified(part: str, b1: Array, tables: Tables, context: X11Context) -> Array:
    """Table C1 or D1: the series without the extremes that the pass `part` found."""
    trend, factors, irregular, extremes = (tables[f"{part}{n}"] for n in (7, 10, 13, 20))
    if context.pseudo_additive:
        return trend * (factors + (irregular / extremes - 1))
    return context.remove(b1, extremes)


def _final_stage(
    mode: X11Mode, tables: Tables, plan: _Plan, earlier: tuple[Trend, ...]
) -> X11Tables:
    """Tables D8 to D13."""
    context, stop = plan.context, plan.context.observed.stop
    si_ratios = context.remove(tables["D1"], tables["D7"])
    unmodified = context.remove(tables["B1"], tables["D7"])
    if context.pseudo_additive:
        unmodified = si_ratios * tables["C20"]
    if plan.options.calendar_sigma not in (False, "significant"):
        # The Census program replaces the extremes as in pass B then, but not among the forecasts.
        weights = tables["C17"][:stop]
        si_ratios[:stop] = replace_extremes(unmodified[:stop], weights, context.frequency)
    selected, tried = _final_filter(si_ratios, plan)
    filters = seasonal.settle(plan.filters, "3x5", selected)
    factors = seasonal.seasonal_factors(si_ratios, context.first, filters, context)
    last_adjusted = context.adjusted(tables["D1"], factors, tables["D7"])
    trends = (*earlier, plan.trend(last_adjusted, earlier))
    adjusted = context.adjusted(tables["B1"], factors, trends[-1].values)
    final = {
        "D8": unmodified,
        "D9": np.where(tables["C17"] < 1, si_ratios, np.nan),
        "D10": factors,
        "D11": adjusted,
        "D12": trends[-1].values,
        "D13": context.remove(adjusted, trends[-1].values),
    }
    future = np.concatenate([factors[stop:], seasonal.project(factors, context.frequency)])
    return X11Tables(
        mode=mode,
        extended=tables | final,
        observed=context.observed,
        seasonal_ahead=future[: max(context.frequency, len(factors) - stop)],
        seasonal_filters=seasonal.usable_filters(filters, len(factors), context.first),
        selected_filter=selected,
        selection_ratios=tried,
        measure_movement=partial(seasonal.moving_seasonality, si_ratios[:stop], context),
        trend_lengths=tuple(trend.length for trend in trends),
        measure_ic_ratio=partial(ic_ratio, last_adjusted[:stop], context),
        mended_trend=any(trend.mended for trend in trends),
        moving_sigma=plan.groups is None,
    )


def _final_filter(si_ratios: Array, plan: _Plan) -> tuple[str | None, tuple[float, ...]]:
    if "auto" not in plan.filters:
        return None, ()
    if (held := plan.held.seasonal_filter) is not None and not plan.held.examined:
        return held, ()
    if plan.filters[0] == "3x1":
        # The Census program makes no choice for the other months then, and we must equal it.
        return held or "3x5", ()
    selected, tried = seasonal.select_filter(si_ratios, plan.context)
    return held or selected, tried


def _antilogs(logs: X11Tables, frequency: int) -> X11Tables:
    """A decomposition of logs in the data's units, with the trend corrected for its bias."""
    tables = {
        name: table if name in _WEIGHTS else np.exp(table) for name, table in logs.extended.items()
    }
    trend = tables["D12"] * log_bias(logs.extended["C13"], tables["D10"], frequency)
    tables["D12"] = made_positive(trend, logs.observed)
    tables["D13"] = tables["D11"] / tables["D12"]
    return replace(
        logs,
        extended=tables,
        seasonal_ahead=np.exp(logs.seasonal_ahead),
        measure_movement=partial(_in_percent, logs),
        mended_trend=bool(trend.min() <= 0),
    )


def _in_percent(logs: X11Tables) -> MovingSeasonality:
    moving = logs.moving_seasonality
    return replace(moving, irregular=100 * moving.irregular, seasonal=100 * moving.seasonal)
