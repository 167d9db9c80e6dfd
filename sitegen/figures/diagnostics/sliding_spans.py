"""Sliding spans: Bruce and Jurke's (1992) plots (h) and (i), and several methods' side by side."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.core.period import season_word
from sitegen.diagnostics.book.sliding_spans import change_boxes, histogram, outlier_steps
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.figures.common import outlier_marks
from sitegen.figures.common.book_context import BookContext, data_units, scale_units
from sitegen.figures.common.compared_methods import multiples
from sitegen.figures.common.figure import Figure, StyledMethod, Subject
from sitegen.figures.common.season_axes import season_axis
from sitegen.figures.drawing.axes import CategoryAxis, NumericAxis, TimeAxis
from sitegen.figures.drawing.panel import Panel
from sitegen.figures.drawing.sheet import WIDTH, LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, INK, Pen, pen, tint

Spanned = Sequence[tuple[StyledMethod, SlidingSpans]]


def span_name(span: Decomposition) -> str:
    return f"{span.start} to {span.end}"


def adjusted(context: BookContext, spans: SlidingSpans) -> Figure:
    pens, sheet = [pen(slot).thick(1.1) for slot in range(len(spans.spans))][::-1], Sheet()
    pairs = list(zip(spans.spans, pens, strict=True))
    sheet.legend([LegendEntry(f"From {span.start}", own) for span, own in pairs])
    y = NumericAxis.over(*(span.adjusted for span in spans.spans))
    panel = sheet.panel(Plot(TimeAxis.over(spans.times), y, units=data_units(context.subject)), 220)
    for span, own in pairs:
        panel.line(span.times, span.adjusted, own)
    return context.figure(
        "spans-adjusted",
        "The adjusted series in each span",
        "Each span is adjusted as if it were the whole series. Where the lines part, the adjusted "
        "value depends on which years happened to be included.",
        "Lines of each span's adjusted series",
        sheet,
    )


def changes(context: BookContext, spans: SlidingSpans) -> Figure:
    measure, colour, sheet = spans.change, context.pen.colour, Sheet(context.width)
    y = NumericAxis.over(0, measure.threshold, measure.values)
    panel = sheet.panel(Plot(TimeAxis.over(spans.times), y, "By date", "percentage points"), 150)
    panel.level_rules(measure.size_limits[measure.size_limits < y.high], DOTTED)
    _change_stems(panel, spans, colour, 1.2 if sheet.narrow else 2.5)
    (counts, edges), places = histogram(measure), np.arange(spans.frequency)
    counted = Plot(
        *(NumericAxis.over(edges, pad=0.03), NumericAxis(0, 1.06 * counts.max())),
        *("Histogram", f"{context.season}s", "Percentage points"),
    )
    boxed = Plot(
        season_axis(spans.frequency, places), y, f"By {context.season}", "percentage points"
    )
    left, right = sheet.grid([counted, boxed], *((1, 100) if sheet.narrow else (2, 150)))
    above, gap = edges[:-1] >= measure.threshold, 0.06 * edges[1]
    for here, fill in ((~above, tint(colour, 0.45)), (above, colour)):
        left.cells(edges[:-1][here] + gap, 0, edges[1:][here] - gap, counts[here], fill)
    left.upright_rules(measure.threshold, DOTTED)
    right.level_rules(measure.threshold, DOTTED)
    right.boxes(places, change_boxes(spans), colour, 14 if len(places) > 4 else 30)
    return context.figure(
        "spans-changes",
        "Largest difference in the change between spans",
        f"For each {context.season}, how far the spans disagree on its percentage change (MM max). "
        f"Values over {measure.threshold:g} are flagged and drawn darker; see whether they gather "
        f"in certain years or {context.season}s.",
        "Stems, a histogram and boxplots of the largest difference between spans",
        sheet,
    )


def outliers(context: BookContext, spans: SlidingSpans) -> Figure | None:
    """None if no span has outliers or their probabilities."""
    weighed = [span.extra(OutlierProbabilities) for span in spans.spans]
    if not any(weighed) and not any(span.outliers for span in spans.spans):
        return None
    sheet, x, effects = Sheet(), TimeAxis.over(spans.times), list(map(outlier_steps, spans.spans))
    if outlier_marks.has_modelled(whole := context.drawn.decomposition):
        sheet.note("Ticks mark the whole series' outliers (top) and level shifts (bottom).")
    y = NumericAxis.over(0, *(v for steps, own in effects for v in (steps, steps + own)), pad=0.2)
    for span, extra, (steps, spikes) in zip(spans.spans, weighed, effects, strict=True):
        units = "probability" if extra else scale_units(span.power, context.subject)
        plot = Plot(x, outlier_marks.PROBABILITY if extra else y, span_name(span), units)
        panel = sheet.panel(plot, 64, x_labels=span is spans.spans[-1])
        panel.shade([x.low, span.end.time], [span.start.time, x.high])
        outlier_marks.ticks(panel, whole)
        if extra:
            outlier_marks.probabilities(panel, span.times, extra, context.pen)
        else:
            _steps_and_spikes(panel, span, steps, spikes, context.pen)
    reading = (
        "An outlier's probability points up, and a level shift's down."
        if any(weighed)
        else "Steps are level shifts, rings other outliers, and dots extreme values."
    )
    caption = f"{reading} One that comes and goes between spans makes the adjustment unstable."
    shows = "A panel of outliers for each span"
    return context.figure("spans-outliers", "Outliers in each span", caption, shows, sheet)


def changes_compared(found: Spanned, subject: Subject, width: int = WIDTH) -> Figure:
    sheet, threshold = Sheet(width), found[0][1].change.threshold
    sheet.note("Largest difference between spans in the percentage change (MM max), in points")
    x = TimeAxis.over(*(spans.times for _, spans in found))
    y = NumericAxis.over(0, threshold, *(spans.change.values for _, spans in found))
    titles = [f"{drawn.label}: {spans.change.share:.1f}% flagged" for drawn, spans in found]
    for panel, (drawn, spans) in zip(multiples(sheet, titles, x, y), found, strict=True):
        panel.level_rules(spans.change.threshold, DOTTED)
        values, flagged = spans.change.values, spans.change.flagged
        panel.line(spans.times, values, drawn.pen.solid(1.0))
        panel.points(spans.times[flagged], values[flagged], INK, 3.5)
    return Figure(
        "spans-compared",
        "Stability of the changes",
        f"Dots are the {season_word(found[0][1].frequency)}s on whose change the spans disagree by "
        "more than the dotted threshold. A rigid seasonal is stable even when it is wrong, so read "
        "this beside the tests for seasonality left.",
        f"Lines of each method's largest difference between spans: {subject.title}.",
        sheet,
    )


def outliers_compared(found: Spanned, subject: Subject) -> Figure | None:
    """Of the methods that found any."""
    found = [(drawn, spans) for drawn, spans in found if any(s.outliers for s in spans.spans)]
    if not found:
        return None
    sheet, x = Sheet(), TimeAxis.over(*(spans.times for _, spans in found))
    sheet.note(outlier_marks.STRIP_NOTE)
    rows = [[f"Span {k + 1}" for k in range(len(spans.spans))] for _, spans in found]
    plots = [
        Plot(x, CategoryAxis.of(names, downward=True), drawn.label)
        for (drawn, _), names in zip(found, rows, strict=True)
    ]
    panels = sheet.grid(plots, min(len(found), 2), 14 * max(map(len, rows)))
    for panel, (drawn, spans) in zip(panels, found, strict=True):
        outlier_marks.strips(panel, spans.spans, [drawn.pen.colour] * len(spans.spans))
    return Figure(
        "spans-outliers-compared",
        "Outliers in each span",
        "Marks that line up down a panel are found in every span. One that comes and goes is a "
        "common cause of a peak in the figure above; methods that found none are left out.",
        f"A row of marks for each span's outliers, by method: {subject.title}.",
        sheet,
    )


def _steps_and_spikes(
    panel: Panel, span: Decomposition, steps: Array, spikes: Array, pen: Pen
) -> None:
    times, tips = span.times, steps + spikes
    corners = np.array([0, *(steps[1:] != steps[:-1]).nonzero()[0] + 1, len(span) - 1])
    panel.line(times[corners].repeat(2)[1:-1], steps[corners[:-1]].repeat(2), pen)
    spiked = ~np.isnan(spikes)
    panel.stems(times[spiked], tips[spiked], pen.thick(1.0), base=steps[spiked])
    others, _, extremes = outlier_marks.places(span)
    panel.points(times[extremes], tips[extremes], pen.colour, 4)
    panel.points(times[others], tips[others], pen.colour, 7, hollow=True)


def _change_stems(panel: Panel, spans: SlidingSpans, colour: str, width: float) -> None:
    flagged = spans.change.flagged
    for here, own in ((~flagged, tint(colour, 0.45)), (flagged, colour)):
        panel.stems(spans.times[here], spans.change.values[here], Pen(own, width))
