"""The displays of a canonical decomposition."""

import numpy as np

from sitegen.core.scale import LOG
from sitegen.diagnostics.book.canonical import adjustment_filters, component_spectra, frequency_grid
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import LogAxis, MarkedAxis, NumericAxis, Ticks
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, MUTED, SOFT, Pen, contrast
from sitegen.methods.canonical import Canonical

_SPECTRUM_RANGE = 1e-4, 1e2
_YEARS_OF_WEIGHTS = 4


def _cycles(frequency: int) -> MarkedAxis:
    whole = range(frequency // 2 + 1)
    return MarkedAxis(0, frequency / 2, Ticks(tuple(whole), tuple(map(str, whole))))


def spectra(context: BookContext, canonical: Canonical) -> Figure:
    frequency, sheet = context.parts.frequency, Sheet()
    pens = {
        "Series": Pen(MUTED, 3.0),
        "Trend": Pen(INK, 1.3).dotted(),
        "Seasonal": context.pen,
        "Irregular": Pen(SOFT, 1.3, (4.0, 2.5)),
    }
    sheet.legend([LegendEntry(name, pen) for name, pen in pens.items()])
    units = "times the innovation variance, log scale"
    plot = Plot(_cycles(frequency), LogAxis(*_SPECTRUM_RANGE), "Spectra", units, "Cycles a year")
    panel = sheet.panel(plot, 280)
    for name, values in component_spectra(canonical, frequency).items():
        # A curve that leaves the panel is drawn to the edge, and not along it.
        inside = (values > _SPECTRUM_RANGE[0]) & (values < _SPECTRUM_RANGE[1])
        near = np.convolve(inside, np.ones(3), "same") > 0
        shown = np.where(near, np.clip(values, *_SPECTRUM_RANGE), np.nan)
        panel.line(frequency_grid(frequency), shown, pens[name])
    caption = (
        "The components' spectra add up to the series'. Narrow seasonal peaks mean a steady "
        "seasonal; each canonical spectrum touches zero, since all noise goes to the irregular."
    )
    return context.figure(
        "component-spectra", "Spectra of the components", caption, "Spectra", sheet
    )


def filters(context: BookContext, canonical: Canonical) -> Figure:
    frequency, sheet = context.parts.frequency, Sheet()
    found, reach = adjustment_filters(canonical, frequency), _YEARS_OF_WEIGHTS * frequency
    years = range(-_YEARS_OF_WEIGHTS, _YEARS_OF_WEIGHTS + 1)
    labels = tuple(str(year).replace("-", "−") for year in years)
    lags = MarkedAxis(
        -reach - 1, reach + 1, Ticks(tuple(frequency * year for year in years), labels)
    )
    weights = NumericAxis.over(0, *(each.weights for each in found))
    gains = NumericAxis.over(0, 1, *(each.gain for each in found))
    for each in found:
        left, right = sheet.row(
            [
                Plot(lags, weights, f"{each.name} weights", x_title="Years from the period"),
                Plot(_cycles(frequency), gains, f"{each.name} gain", x_title="Cycles a year"),
            ],
            150,
        )
        near = np.abs(each.lags) <= reach
        left.stems(each.lags[near], each.weights[near], context.pen)
        right.level_rules(1)
        right.line(frequency_grid(frequency), each.gain, context.pen)
    caption = (
        "How each observation enters an adjusted value in the middle of the series, and the latest "
        "one. A gain of 1 passes a cycle unchanged; the notches show what is taken as seasonal."
    )
    return context.figure("filters", "The adjustment filter", caption, "Weights and gains", sheet)


def interval_width(context: BookContext, canonical: Canonical) -> Figure:
    sheet, scale = Sheet(), 1.96 * (100 if context.parts.power == LOG else 1)
    curves = (
        ("Adjusted series", context.pen, scale * canonical.adjusted_errors),
        (
            f"Its change on the {context.season}",
            contrast(context.pen).dotted(),
            scale * canonical.change_errors,
        ),
    )
    sheet.legend([LegendEntry(name, pen) for name, pen, _ in curves])
    y = NumericAxis.over(0, *(values for _, _, values in curves))
    panel = sheet.panel(Plot(context.time, y, "Half the 95% interval", context.units), 200)
    for _, pen, values in curves:
        panel.line(context.parts.times, values, pen)
    caption = (
        "The adjusted value is known to within this much, if the model is right. The interval "
        "widens at the ends, where later data will still revise the seasonal."
    )
    return context.figure("interval-width", "Width of the interval", caption, "Half-widths", sheet)
