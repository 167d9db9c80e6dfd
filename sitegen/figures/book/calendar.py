"""Calendar effects: through time, and by day of the week."""

import numpy as np

from sitegen.core.scale import LOG
from sitegen.diagnostics.common.additive_components import LOG_POINTS
from sitegen.diagnostics.model.coefficients import DayOfWeekEffects
from sitegen.figures.common.book_context import BookContext, data_units, scale_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import stem_pen
from sitegen.figures.drawing.axes import CategoryAxis, NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import contrast
from sitegen.figures.overview.main_chart import spans


def calendar_effects(context: BookContext) -> Figure:
    d, sheet, ahead = context.drawn.decomposition, Sheet(), contrast(context.pen)
    values, units = np.append(d.calendar, d.calendar_ahead), data_units(context.subject)
    if d.mode == "multiplicative":
        values, units = 100 * (values - 1), "percent"
    times = d.start.time + np.arange(len(values)) / d.frequency
    label = "Next year" if len(d.calendar_ahead) == d.frequency else "Projected"
    sheet.legend([LegendEntry("Removed from the data", context.pen), LegendEntry(label, ahead)])
    for title, part, _ in spans(d):
        x = TimeAxis.over(times[part])
        panel = sheet.panel(Plot(x, NumericAxis.over(0, values[part]), title, units), 150)
        panel.shade(times[len(d)] - 0.5 / d.frequency, x.high)
        panel.level_rules(0)
        pitch = panel.width / len(times[part])
        for pen, piece in ((context.pen, slice(part.start, len(d))), (ahead, slice(len(d), None))):
            panel.stems(times[piece], values[piece], stem_pen(pen, pitch))
    return context.figure(
        "calendar-effects",
        "Calendar effects",
        f"How much each {context.season}'s weekdays, length and moving holidays raise or lower it. "
        "The effect is removed before the seasonal is estimated.",
        "Stems of the calendar effect against time",
        sheet,
    )


def day_of_week(context: BookContext, week: DayOfWeekEffects, power: float) -> Figure:
    scale, sheet = LOG_POINTS if power == LOG else 1.0, Sheet()
    values, errors = scale * np.array([(day.value, day.error) for day in week.days]).T
    low, high, places = values - 2 * errors, values + 2 * errors, np.arange(len(values))
    x, y = CategoryAxis.of([day.name for day in week.days]), NumericAxis.over(0, values, low, high)
    panel = sheet.panel(Plot(x, y, units=scale_units(power, context.subject)), 170)
    panel.level_rules(0)
    panel.stems(places, high, context.pen, base=low)
    panel.points(places, values, context.pen.colour, 8)
    cause = "one more such day" if week.term.stock_day is None else "taking stock on that day"
    return context.figure(
        "day-of-week",
        "Day-of-week effects",
        f"The effect of {cause}, against an average day. "
        "The lines reach two standard errors each way.",
        "Points for the effect of each day of the week",
        sheet,
    )
