"""A book's section on the series' calendar of working days."""

import math
from collections.abc import Iterator

from sitegen.core.config.calendars import Calendar, HolidaySet, weekend_days
from sitegen.core.config.day_groups import DAYS, days_in_words
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import season_word
from sitegen.core.scale import LOG
from sitegen.diagnostics.model.forecasts import LEVEL
from sitegen.diagnostics.model.working_days import calendar_fits, working_day_effect
from sitegen.figures.common.book_context import BookContext, scale_units
from sitegen.pages.common.views import Block, Chapter, Row, Table
from sitegen.pages.common.wording import decimals_for, number, signed
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.regimes import Regime
from sitegen.regarima.regressors.working_days import working_days


def chapters(context: BookContext) -> Iterator[Chapter]:
    if context.calendar is not None:
        yield Chapter("working-days", "Working days", tuple(_blocks(context, context.calendar)))


def _blocks(context: BookContext, calendar: Calendar) -> Iterator[Block]:
    d, model = context.drawn.decomposition, context.model
    if model is not None and (reason := _no_single_effect(model)):
        yield reason
    elif model is not None:
        yield _effect(context, calendar, model)
        yield from _fits(context, calendar, model)
    yield _next_year(d, calendar)
    yield from (_holidays(calendar, part, d.end.year) for part in calendar.parts)


def _no_single_effect(model: Model) -> str:
    for term in model.fit.spec.terms:
        if isinstance(term, TradingDay) and term.stock_day is not None:
            return (
                "A stock depends on the weekday on which it is taken, so no holidays are counted."
            )
        if isinstance(term, Regime) and isinstance(term.term, TradingDay):
            return "The effect of the days changes within the span, so no one figure describes it."
    return ""


def _effect(context: BookContext, calendar: Calendar, model: Model) -> str:
    from scipy.special import ndtri

    found = working_day_effect(model.fit)
    if found is None or found.status == "unknown":
        return f"The model has no effect of the calendar {calendar.name}, so none is removed."
    reach = float(ndtri((1 + LEVEL) / 2)) * found.error
    values, unit = [found.value, found.value - reach, found.value + reach], ""
    units = f", in {scale_units(model.power, context.subject)}"
    if model.power == LOG:
        values, unit, units = [100 * math.expm1(min(value, 20)) for value in values], "%", ""
    decimals = 2 if unit else decimals_for(found.value)
    size, low, high = (signed(value, decimals) + unit for value in values)
    text = (
        f"Days are counted by the calendar {calendar.name}. One more working day, in place of a "
        f"holiday, changes the {context.season}'s figure by {size}{units}"
    )
    if not reach > 0:
        return f"{text}. That effect is held or exact, so it has no interval."
    return f"{text} ({LEVEL:.0%} interval: {low} to {high})."


def _fits(context: BookContext, calendar: Calendar, model: Model) -> Iterator[Table]:
    found = calendar_fits(model.fit, calendar)
    named = {
        "With the calendar": found.with_holidays,
        "The same days, without holidays": found.without_holidays,
        "No trading days": found.without_days,
    }
    if fits := {name: fit for name, fit in named.items() if fit}:
        decimals = decimals_for(min(fit.deviation for fit in fits.values()))
        rows = tuple(
            (name, number(fit.aicc, 1), number(fit.deviation, decimals), str(fit.parameters))
            for name, fit in fits.items()
        )
        note = (
            f"A lower AICC is a better fit. The days are grouped as {'; '.join(found.term.names)}, "
            "against the rest. All have the same orders, outliers and other regressors."
        )
        columns = ("Model", "AICC", "Standard deviation", "Parameters")
        yield Table("The fit with and without the calendar", columns, rows, (1, 2, 3), note)


def _next_year(d: Decomposition, calendar: Calendar) -> Table:
    days, usual = working_days(calendar, d.end + 1, d.frequency)
    effects, is_factor = d.calendar_ahead[: d.frequency], d.mode == "multiplicative"
    decimals = 4 if is_factor else decimals_for(float(abs(effects).max()))
    whole = 0 if (abs(days - days.round()) < 1e-9).all() else 1
    rows = tuple(
        (str(d.end + k), number(count, whole), number(mean, 1), number(effect, decimals))
        for k, (count, mean, effect) in enumerate(zip(days, usual, effects, strict=True), 1)
    )
    word, name = season_word(d.frequency), "Calendar factor" if is_factor else "Calendar effect"
    note = (
        f"Usual is the long-term mean for that {word}. The last column has every calendar effect."
    )
    columns = (word.capitalize(), "Working days", "Usual", name)
    return Table("Next year's working days", columns, rows, (1, 2, 3), note, "whole")


def _holidays(calendar: Calendar, part: HolidaySet, year: int) -> Table:
    rows: list[Row] = [
        (str(each.day), DAYS[each.day.weekday()], each.name, number(each.weight, 2))
        for each in part.holidays(range(year, year + 2))
    ]
    share = f", {part.share:.0%} of {calendar.name}" * (len(calendar.parts) > 1)
    note = (
        f"The weekend is {days_in_words(weekend_days(part.weekend))}. A weight is the share of the "
        "day that is off. The series' results.json has the holidays of every year."
    )
    caption = (
        f"The holidays of {part.name if share else calendar.name}{share}, {year} and {year + 1}"
    )
    return Table(caption, ("Date", "Day", "Holiday", "Weight"), tuple(rows), (3,), note)
