"""A book's section on the calendar effects."""

from collections.abc import Iterator

from sitegen.diagnostics.model.coefficients import DayOfWeekEffects, week_of
from sitegen.figures.book.calendar import calendar_effects, day_of_week
from sitegen.figures.common.book_context import BookContext
from sitegen.pages.book.coefficients import effects_table
from sitegen.pages.common.views import Block, Chapter, Table
from sitegen.pages.common.wording import number, p_value
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.regimes import Regime


def chapters(context: BookContext) -> Iterator[Chapter]:
    blocks: list[Block] = [calendar_effects(context)] if context.parts.calendar.any() else []
    model = context.drawn.decomposition.extra(Model)
    if model and (week := week_of(model.fit)):
        blocks += day_of_week(context, week, model.power), _days(context, week, model.power)
        blocks += _regimes(model)
    if blocks:
        yield Chapter("calendar", "Calendar", tuple(blocks))


def _regimes(model: Model) -> Iterator[str]:
    for term in model.effects:
        if isinstance(term, Regime) and isinstance(term.whole, TradingDay):
            yield (
                f"The days had other effects {term.when}. The model's table of regressors has what "
                "is added to these then."
            )


def _days(context: BookContext, week: DayOfWeekEffects, power: float) -> Table:
    note = "The seven sum to zero"
    note += ", and all follow from one estimate." if week.term.single else "."
    if week.freedom:
        note += (
            f" The test that the days do not differ gives χ²({week.freedom}) = "
            f"{number(week.chi_squared, 1)}, p-value {p_value(week.p_value)}."
        )
    rows = [((day.name,), day) for day in week.days]
    return effects_table(context, power, f"{week.term.label} coefficients", ["Day"], rows, note)
