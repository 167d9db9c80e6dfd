"""Calendar effects: through time, and by day of the week."""

import numpy as np

from sitegen.core.scale import LOG
from sitegen.diagnostics.estimates import Week
from sitegen.diagnostics.parts import LOG_POINTS
from sitegen.figures.axes import Category, Numeric, Time
from sitegen.figures.figure import Figure
from sitegen.figures.overview import spans
from sitegen.figures.seasons import stem_pen
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study, data_units, scale_units
from sitegen.figures.style import contrast


def calendar_effects(study: Study) -> Figure:
    d, sheet, ahead = study.drawn.decomposition, Sheet(), contrast(study.pen)
    values, units = np.append(d.calendar, d.calendar_ahead), data_units(study.subject)
    if d.mode == "multiplicative":
        values, units = 100 * (values - 1), "percent"
    times = d.start.time + np.arange(len(values)) / d.frequency
    sheet.legend([Key("Removed from the data", study.pen), Key("Next year", ahead)])
    for title, part, _ in spans(d):
        x = Time.over(times[part])
        panel = sheet.panel(Plot(x, Numeric.over(0, values[part]), title, units), 150)
        panel.shade(times[len(d)] - 0.5 / d.frequency, x.high)
        panel.level_rules(0)
        pitch = panel.width / len(times[part])
        for pen, piece in ((study.pen, slice(part.start, len(d))), (ahead, slice(len(d), None))):
            panel.stems(times[piece], values[piece], stem_pen(pen, pitch))
    return study.figure(
        "calendar-effects",
        "Calendar effects",
        f"How much each {study.season}'s weekdays, length and moving holidays raise or lower it. "
        "The effect is removed before the seasonal is estimated.",
        "Stems of the calendar effect against time",
        sheet,
    )


def day_of_week(study: Study, week: Week, power: float) -> Figure:
    scale, sheet = LOG_POINTS if power == LOG else 1.0, Sheet()
    values, errors = scale * np.array([(day.value, day.error) for day in week.days]).T
    low, high, places = values - 2 * errors, values + 2 * errors, np.arange(len(values))
    x, y = Category.of([day.name for day in week.days]), Numeric.over(0, values, low, high)
    panel = sheet.panel(Plot(x, y, units=scale_units(power, study.subject)), 170)
    panel.level_rules(0)
    panel.stems(places, high, study.pen, base=low)
    panel.points(places, values, study.pen.colour, 8)
    cause = "one more such day" if week.term.stock_day is None else "taking stock on that day"
    return study.figure(
        "day-of-week",
        "Day-of-week effects",
        f"The effect of {cause}, against an average day. "
        "The lines reach two standard errors each way.",
        "Points for the effect of each day of the week",
        sheet,
    )
