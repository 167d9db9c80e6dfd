"""Displays with months or quarters across the page, for any component."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import MONTHLY, season_names
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.boxplots import Box
from sitegen.figures.drawing.axes import Axis, CategoryAxis
from sitegen.figures.drawing.panel import Panel
from sitegen.figures.drawing.sheet import WIDTH, Plot, Sheet
from sitegen.figures.drawing.style import INK, Pen

# A row of the monthly plot holds about this many stems before they merge.
_STEMS_A_ROW = 400


def wrapped(frequency: int) -> Ints:
    """A year and the first quarter of the next, so that the turn of the year is seen whole."""
    return np.arange(frequency + frequency // 4) % frequency


def season_axis(frequency: int, seasons: Ints) -> CategoryAxis:
    return _season_axis(frequency, tuple(seasons.tolist()))


@lru_cache(maxsize=64)
def _season_axis(frequency: int, seasons: tuple[int, ...]) -> CategoryAxis:
    names = [season_names(frequency)[season] for season in seasons]
    return CategoryAxis.of(names, [name[0 if frequency == MONTHLY else 1] for name in names])


def shade_repeats(panel: Panel, frequency: int) -> None:
    panel.shade(frequency - 0.5, panel.x.high)


def stem_pen(pen: Pen, pitch: float) -> Pen:
    """A pen thin enough to leave white between stems that are `pitch` pixels apart."""
    return pen.solid(round(min(max(0.6 * pitch, 0.7), 2.0), 1))


def monthly_plot(
    sheet: Sheet,
    timeline: Timeline,
    values: Array,
    midmeans: Array,
    y: Axis,
    pen: Pen,
    height: float,
    title: str = "",
    units: str = "",
) -> None:
    """SABL's figure 15: each season's midmean, and a stem from it to each year's value."""
    frequency, seasons, years = timeline.frequency, timeline.seasons, timeline.years
    count = int(years[-1] - years[0]) + 1
    offsets = 0.86 * ((years - years[0] + 0.5) / count - 0.5)
    rows = min(
        math.ceil(len(values) / _STEMS_A_ROW * WIDTH / sheet.width),
        4 if frequency == MONTHLY else 2,
    )
    for shown in np.arange(frequency).reshape(rows, -1):
        plot = Plot(season_axis(frequency, shown), y, title, units)
        panel = sheet.panel(plot, height if rows == 1 else 0.75 * height)
        places, here = np.arange(len(shown)), (seasons >= shown[0]) & (seasons <= shown[-1])
        panel.shade(places[1::2] - 0.5, places[1::2] + 0.5)
        panel.level_rules(0)
        stems = stem_pen(pen, 0.86 * panel.width / len(shown) / count)
        x = seasons[here] - shown[0] + offsets[here]
        panel.stems(x, values[here], stems, base=midmeans[seasons[here]])
        panel.segments(places - 0.45, midmeans[shown], places + 0.45, midmeans[shown], Pen(INK))
        title = units = ""


def name_outside(panel: Panel, timeline: Timeline, shown: Ints, boxes: Sequence[Box]) -> None:
    """Writes the year beside outside values, every box's farthest first, while there is room."""
    years, slices = timeline.years.tolist(), timeline.season_slices
    found = sorted(
        (rank, place, value, str(years[slices[season]][at]))
        for place, (season, box) in enumerate(zip(shown.tolist(), boxes, strict=True))
        for rank, (value, at) in enumerate(zip(box.outside_values, box.outside, strict=True))
    )
    if found:
        _, places, values, names = zip(*found, strict=True)
        panel.labels(places, values, names)
