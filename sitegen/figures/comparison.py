"""Several methods' adjustments of one series, set against the first."""

from collections.abc import Sequence

from sitegen.core.arrays import Array
from sitegen.core.period import season_word
from sitegen.core.scale import LOG
from sitegen.diagnostics.differences import Difference, differences
from sitegen.figures.axes import Numeric, Time
from sitegen.figures.figure import Drawn, Figure, Section, Subject
from sitegen.figures.overview import spans
from sitegen.figures.seasons import monthly_plot
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import data_units, scale_units

Challengers = Sequence[tuple[Drawn, Difference]]


def comparison(drawns: Sequence[Drawn], subject: Subject) -> list[Section]:
    reference, *others = drawns
    power, found = differences(reference.decomposition, [d.decomposition for d in others])
    pairs = [(drawn, gap) for drawn, gap in zip(others, found, strict=True) if gap is not None]
    overlay = _overlay(drawns, subject)
    if not pairs:
        return [Section("adjusted-series", "Adjusted series", (overlay,))]
    ratios = _ratios(reference, pairs, power, subject)
    return [
        Section("adjusted-series", "Adjusted series", (overlay, ratios)),
        Section("seasonals", "Seasonals", (_seasonals(reference, pairs, power, subject),)),
    ]


def _overlay(drawns: Sequence[Drawn], subject: Subject) -> Figure:
    reference = drawns[0].decomposition
    sheet = Sheet()
    sheet.legend([Key(drawn.label, drawn.pen) for drawn in drawns])
    for title, part, height in spans(reference):
        since = reference.times[part.start] if part.start else -1.0
        curves = [_since(drawn, since) for drawn in drawns]
        x, y = Time.over(*(c[0] for c in curves)), Numeric.over(*(c[1] for c in curves))
        panel = sheet.panel(Plot(x, y, title, data_units(subject)), max(height, 240))
        # The reference comes last, so that it lies on top.
        for drawn, (times, values) in reversed(list(zip(drawns, curves, strict=True))):
            panel.line(times, values, drawn.pen.thick(1.4 if part.start else 1.0))
    return Figure(
        "adjusted-overlaid",
        "Adjusted series overlaid",
        "Where the lines part, the choice of method matters. Look first at the latest periods and "
        "at turning points.",
        f"Lines of the adjusted series: {subject.title}, by "
        f"{', '.join(drawn.label for drawn in drawns)}.",
        sheet,
    )


def _since(drawn: Drawn, time: float) -> tuple[Array, Array]:
    d = drawn.decomposition
    shown = d.times >= time
    return d.times[shown], d.adjusted_filled[shown]


def _ratios(reference: Drawn, pairs: Challengers, power: float, subject: Subject) -> Figure:
    word = "ratio" if power == LOG else "difference"
    units = "percent above the reference" if power == LOG else data_units(subject)
    x = Time.over(*(gap.times for _, gap in pairs))
    y = Numeric.over(0, *(gap.adjusted for _, gap in pairs))
    sheet = Sheet()
    for drawn, gap in pairs:
        panel = sheet.panel(Plot(x, y, drawn.label, units), _height(pairs, 200, 80))
        panel.level_rules(0)
        panel.line(gap.times, gap.adjusted, drawn.pen.thick(1.1))
    return Figure(
        "adjusted-ratio",
        f"{word.capitalize()} {'to' if power == LOG else 'from'} {reference.label}",
        f"Each adjusted series against that of {reference.label}, all on one scale. A pattern that "
        "repeats every year is seasonality that one method removes and the other leaves; a lone "
        "spike is a value that they treat differently.",
        f"Lines of each adjusted series' {word} against {reference.label}: {subject.title}.",
        sheet,
    )


def _seasonals(reference: Drawn, pairs: Challengers, power: float, subject: Subject) -> Figure:
    """SABL's figure 27."""
    y, units = Numeric.over(0, *(gap.seasonal for _, gap in pairs)), scale_units(power, subject)
    season, height = season_word(reference.decomposition.frequency), _height(pairs, 260, 110)
    sheet = Sheet()
    for drawn, gap in pairs:
        title = f"{drawn.label} − {reference.label}"
        monthly_plot(sheet, gap, gap.seasonal, gap.midmeans, y, drawn.pen, height, title, units)
    return Figure(
        "seasonal-differences",
        f"Seasonal differences by {season}",
        f"For each {season}, the level line is the midmean of the differences from "
        f"{reference.label}, and the stems are the years in order. A line away from zero is a "
        "lasting disagreement; long stems show the years in which the methods part.",
        f"Stems of the seasonal's differences from {reference.label}, by {season} and year: "
        f"{subject.title}.",
        sheet,
    )


def _height(pairs: Challengers, most: int, least: int) -> int:
    return max(min(most, 2 * most // len(pairs)), least)
