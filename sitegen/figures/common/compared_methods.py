"""The data and plot elements that the figures of a comparison share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import season_word
from sitegen.core.series import Timeline
from sitegen.diagnostics.comparison.alignment import AlignedComponents, aligned
from sitegen.figures.common.book_context import scale_units
from sitegen.figures.common.figure import Figure, StyledMethod, Subject
from sitegen.figures.drawing.axes import Axis, TimeAxis
from sitegen.figures.drawing.panel import Panel
from sitegen.figures.drawing.sheet import WIDTH, LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import SOFT, Pen, tint

# More periods than this are too dense for half the page.
_HALF_PAGE = 320
_RANGE_OPACITY = 0.3
RANGE_KEY = LegendEntry("Range of all methods", Pen(tint(SOFT, _RANGE_OPACITY)), "area")


@dataclass(frozen=True)
class ComparedMethods:
    """The methods that a comparison shows; the first is the reference.

    Each shares a year with the first. `power` is the transform on which they are compared.
    """

    drawns: tuple[StyledMethod, ...]
    subject: Subject
    power: float
    width: int = WIDTH

    @property
    def reference(self) -> StyledMethod:
        return self.drawns[0]

    @property
    def others(self) -> tuple[StyledMethod, ...]:
        return self.drawns[1:]

    @property
    def first(self) -> Decomposition:
        return self.reference.decomposition

    @cached_property
    def aligned(self) -> AlignedComponents:
        return aligned([drawn.decomposition for drawn in self.drawns], self.power)

    @cached_property
    def time(self) -> TimeAxis:
        return TimeAxis.over(self.first.times)

    @property
    def units(self) -> str:
        return scale_units(self.power, self.subject)

    @property
    def season(self) -> str:
        return season_word(self.first.frequency)

    def figure(self, anchor: str, title: str, caption: str, shows: str, sheet: Sheet) -> Figure:
        """A Figure whose alternative text is `shows`, followed by the series and methods."""
        names = ", ".join(drawn.label for drawn in self.drawns)
        return Figure(anchor, title, caption, f"{shows}: {self.subject.title}, by {names}.", sheet)


def multiples(
    sheet: Sheet, titles: Sequence[str], x: Axis, y: Axis, periods: int = 0, x_title: str = ""
) -> list[Panel]:
    """A panel for each title on one scale; in two columns if they are many and not too dense."""
    columns = 2 if len(titles) > 3 and periods <= _HALF_PAGE and not sheet.narrow else 1
    height = (170, 130, 100)[len(titles) - 1] if len(titles) <= 3 else 50 + 25 * columns
    last_row = len(titles) - columns
    plots = [Plot(x, y, title, "", x_title * (k >= last_row)) for k, title in enumerate(titles)]
    return sheet.grid(plots, columns, height)


def thumbnails(sheet: Sheet, titles: Sequence[str], x: Axis, y: Axis) -> list[Panel]:
    """Panels for a few years each, up to three in a row."""
    columns = 2 if len(titles) == 4 else min(len(titles), 3)
    return sheet.grid(
        [Plot(x, y, title) for title in titles], columns, (200, 150, 120)[columns - 1]
    )


def draw_range(panel: Panel, x: Array, rows: Array) -> None:
    panel.band(x, np.fmin.reduce(rows), np.fmax.reduce(rows), SOFT, _RANGE_OPACITY)


def draw_lines(
    panel: Panel, x: Array, rows: Array, drawns: Sequence[StyledMethod], width: float
) -> None:
    """Draw a line for each method, the first one last so that it lies on top."""
    for row, drawn in reversed(list(zip(rows, drawns, strict=False))):
        panel.line(x, row, drawn.pen.thick(width))


def keys(drawns: Sequence[StyledMethod]) -> list[LegendEntry]:
    return [LegendEntry(drawn.label, drawn.pen) for drawn in drawns]


def season_lines(panel: Panel, d: Timeline, values: Array, pen: Pen) -> None:
    """On an axis of months or quarters, a line through each one's years."""
    years, places = d.years - d.start.year, np.arange(d.frequency)
    table = np.full((d.frequency, years[-1] + 2), np.nan)
    table[d.seasons, years] = values
    offsets = 0.86 * ((np.arange(table.shape[1]) + 0.5) / (years[-1] + 1) - 0.5)
    panel.shade(places[1::2] - 0.5, places[1::2] + 0.5)
    panel.level_rules(0)
    panel.line((places[:, None] + offsets).ravel(), table.ravel(), pen)
