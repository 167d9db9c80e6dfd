"""From a prepared series to one method's Decomposition."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.closures import with_closures
from sitegen.core.config.frozen import FrozenMethod
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import COMPONENTS, Choice, Decomposition, carried_on
from sitegen.core.errors import SitegenError
from sitegen.core.scale import combine, neutral, remove
from sitegen.core.series import Series
from sitegen.methods.base import Estimate, Task
from sitegen.methods.prior_factors import PriorAdjusted, prior_choices, with_priors
from sitegen.methods.registry import METHODS
from sitegen.regarima.model import Model
from sitegen.review.adjustment.notices import floored, with_notices
from sitegen.review.adjustment.preparation import PreparedSeries, prepare

_LISTED_GAPS = 6
_MANY_GAPS = 1 / 4


def fit(
    prepared: PreparedSeries,
    method: str,
    previous: Decomposition | None = None,
    settings: Settings | None = None,
    frozen: FrozenMethod | None = None,
    frozen_estimates: bool = False,
    wants_outliers: bool = True,
) -> Decomposition:
    """In a refit, `previous` is the method's result on the earlier span.

    `settings` may give the methods other options than the prepared ones.
    """
    _require_start(settings or prepared.settings, prepared.series.frequency)
    asked_power = False

    def power() -> float:
        nonlocal asked_power
        asked_power = True
        return prepared.power

    series, settings = prepared.clean, settings or prepared.settings
    settings = prepared.x11_calendar.for_second_run(settings) if prepared.x11_calendar else settings
    task = Task(
        *(series, settings, power, previous, prepared.hold, lambda: prepared.model),
        *(prepared.gaps, frozen, frozen_estimates, prepared.series),
        wants_outliers=wants_outliers,
    )
    if prepared.x11_calendar and not settings.x11_regression.prior:
        task = replace(task, calendar_passes=prepared.x11_calendar.passes(series))
    estimate = METHODS[method].fit(task)
    if not task.is_refit:
        shared = _shared_choices(prepared, estimate, asked_power)
        estimate = replace(estimate, choices=(*shared, *estimate.choices))
    decomposition = _assemble(prepared, method, estimate)
    _require_finite(decomposition)
    if (priors := prepared.priors) is not None:
        choices, extras = (*prior_choices(priors), *decomposition.choices), decomposition.extras
        decomposition = replace(decomposition, choices=choices, extras=(*extras, priors))
    if settings.negatives == "zero":
        decomposition = floored(decomposition)
    return finished(decomposition if task.is_refit else with_notices(decomposition), prepared)


def finished(d: Decomposition, prepared: PreparedSeries) -> Decomposition:
    """The decomposition of the prepared series, with its closures and prior factors put back."""
    inner = with_closures(d, prepared.closed_places)
    if prepared.priors is None:
        return inner
    whole = with_closures(with_priors(d, prepared.priors), prepared.closed_places)
    return replace(whole, extras=(*whole.extras, PriorAdjusted(inner)))


def decompose(series: Series, method: str, settings: Settings) -> Decomposition:
    return fit(prepare(series, settings), method)


def _assemble(prepared: PreparedSeries, method: str, estimate: Estimate) -> Decomposition:
    original, clean, mode = prepared.series.values, prepared.clean.values, estimate.mode
    year = prepared.series.frequency
    count, adjusted = prepared.settings.periods_ahead(year), estimate.adjusted
    if prepared.has_gaps:
        adjusted = np.where(np.isnan(original), np.nan, adjusted)
    with np.errstate(divide="ignore", invalid="ignore"):  # The caller names the period.
        return Decomposition(
            method=method,
            start=prepared.series.start,
            mode=mode,
            power=estimate.power,
            original=original,
            adjusted=adjusted,
            trend=estimate.trend,
            seasonal=remove(clean, estimate.adjusted, mode),
            calendar=remove(prepared.filled, clean, mode),
            irregular=remove(estimate.adjusted, estimate.trend, mode),
            seasonal_ahead=carried_on(estimate.seasonal_ahead, year, count),
            calendar_ahead=_calendar_ahead(prepared, estimate, count),
            outliers=estimate.outliers,
            intervals=estimate.intervals,
            choices=estimate.choices,
            extras=estimate.extras,
        )


def _calendar_ahead(prepared: PreparedSeries, estimate: Estimate, count: int) -> Array:
    modelled = _modelled_ahead(prepared, estimate, count)
    if (found := prepared.x11_calendar) is None:
        return modelled
    own = found.factors(prepared.series.end + 1, count)
    if found.mode != estimate.mode:
        level = np.resize(prepared.clean.values[-prepared.series.frequency :], count)
        own = remove(combine(level, own, found.mode), level, estimate.mode)
    return combine(modelled, own, estimate.mode)


def _modelled_ahead(prepared: PreparedSeries, estimate: Estimate, count: int) -> Array:
    """Under a mix of scales, the effect that is implied at the forecasts' level."""
    if not prepared.has_calendar:
        return np.full(count, neutral(estimate.mode))
    model = prepared.model
    level = model.in_units("trend", "seasonal", "irregular")[model.ahead]
    if not (level > 0).all():
        last_year = np.abs(prepared.clean.values[-model.frequency :])
        level = np.where(level > 0, level, np.resize(last_year, count))
    return remove(model.restore(level, model.ahead, "calendar"), level, estimate.mode)


def _shared_choices(
    prepared: PreparedSeries, estimate: Estimate, asked_power: bool
) -> Iterator[Choice]:
    modelled = prepared.has_calendar or prepared.has_gaps
    has_model = any(isinstance(extra, Model) for extra in estimate.extras)
    if modelled or has_model or asked_power:
        yield from prepared.transform[1]
    yield from _gap_choices(prepared)
    yield from prepared.x11_calendar.choices() if prepared.x11_calendar else ()
    if prepared.has_calendar:
        yield from _final_choices(prepared.model)
    if modelled and not has_model:
        model = prepared.model
        if labels := [term.label for term in model.effects if term.component == "calendar"]:
            reason = f"The regARIMA model {model.fit.spec.orders} estimated them, for every method."
            yield Choice("Calendar effects removed", "; ".join(labels), reason)
        yield from (choice for choice in model.choices if choice.notice)


def _final_choices(model: Model) -> Iterator[Choice]:
    if labels := [term.label for term in model.effects if model.is_final(term)]:
        reason = (
            "The setting final takes these effects out of the adjusted series and the trend. "
            "Tables, figures and files count them with the calendar effects."
        )
        yield Choice("Left out of the adjusted series", "; ".join(labels), reason, notice=True)


def _gap_choices(prepared: PreparedSeries) -> Iterator[Choice]:
    def listed(places: Ints) -> str:
        more = f" and {len(places) - _LISTED_GAPS} more" if len(places) > _LISTED_GAPS else ""
        return ", ".join(str(prepared.series.start + int(k)) for k in places[:_LISTED_GAPS]) + more

    if len(closed := prepared.closed_places):
        reason = (
            "These zeros say nothing about the season, so they are treated as missing and adjust "
            'to 0. If they are missing values, leave them empty; zeros = "values" takes them as '
            "ordinary data."
        )
        yield Choice("Closed", listed(closed), reason, notice=True)
    if prepared.has_gaps and len(gaps := np.setdiff1d(prepared.gaps, closed)):
        many = len(gaps) > _MANY_GAPS * len(prepared.series)
        reason = "The regARIMA model's estimates fill them."
        reason += " They are so many that the diagnostics flatter the adjustment." * many
        yield Choice("Gaps", listed(gaps), reason, notice=many)


def _require_start(settings: Settings, frequency: int) -> None:
    if settings.force_totals and settings.force.start > frequency:
        raise SitegenError(
            f"force.start is {settings.force.start}, and this series is quarterly; "
            f"write a quarter from 1 to {frequency}"
        )


def _require_finite(decomposition: Decomposition) -> None:
    finite = np.isfinite([getattr(decomposition, name) for name in COMPONENTS])
    if (
        np.count_nonzero(finite) < finite.size
        and (bad := ~finite & ~np.isnan(decomposition.original)).any()
    ):
        row, place = np.argwhere(bad)[0].tolist()
        raise SitegenError(
            f"the {COMPONENTS[row]} value of {decomposition.start + place} is not a number; "
            'check the data near it, or try transform = "none"'
        )
