"""A book's section on the calendar effects."""

from collections.abc import Iterator

from sitegen.diagnostics.estimates import Week, week_of
from sitegen.figures.calendar import calendar_effects, day_of_week
from sitegen.figures.study import Study
from sitegen.pages.effects import effects_table
from sitegen.pages.views import Block, Chapter, Table
from sitegen.pages.wording import number, p_value
from sitegen.regarima.model import Model


def chapters(study: Study) -> Iterator[Chapter]:
    blocks: list[Block] = [calendar_effects(study)] if study.parts.calendar.any() else []
    model = study.drawn.decomposition.extra(Model)
    if model and (week := week_of(model.fit)):
        blocks += day_of_week(study, week, model.power), _days(study, week, model.power)
    if blocks:
        yield Chapter("calendar", "Calendar", tuple(blocks))


def _days(study: Study, week: Week, power: float) -> Table:
    note = "The seven sum to zero"
    note += ", and all follow from one estimate." if week.term.single else "."
    if week.freedom:
        note += (
            f" The test that the days do not differ gives χ²({week.freedom}) = "
            f"{number(week.chi_squared, 1)}, p-value {p_value(week.p_value)}."
        )
    rows = [((day.name,), day) for day in week.days]
    return effects_table(study, power, f"{week.term.label} coefficients", ["Day"], rows, note)
