"""A sheet: legends, notes and rows of panels, laid out from the top down."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from sitegen.figures.drawing import marks
from sitegen.figures.drawing.axes import Axis, CategoryAxis, Ticks
from sitegen.figures.drawing.marks import Mark, Shape, Text, TickLabels
from sitegen.figures.drawing.panel import Panel
from sitegen.figures.drawing.style import GRID_LINE, INK, RULE, SIZE, TITLE_SIZE, WHITE, Pen
from sitegen.figures.drawing.svg import Drawing, to_svgs
from sitegen.figures.drawing.text import shorten, text_width, wrapped

WIDTH = 760
# The reading column of a screen that is 375 pixels wide.
PHONE_WIDTH = 344
LEFT = 56
RIGHT = 18

_GUTTER = 10
_LINE = 18
_HEADING_LINE = 14
_SWATCH = 22


class Plot(NamedTuple):
    """The axes and titles of a panel.

    `title` and `units` (those of y) are written above it.
    """

    x: Axis
    y: Axis
    title: str = ""
    units: str = ""
    x_title: str = ""


class LegendEntry(NamedTuple):
    """An entry of a legend."""

    label: str
    pen: Pen
    kind: Literal["line", "point", "ring", "area"] = "line"


class Sheet:
    """The canvas of one figure, which grows in height as things are added.

    `left` is the room for each panel's y labels.
    """

    def __init__(self, width: int = WIDTH, left: int = LEFT) -> None:
        self.width = width
        self.panels: list[Panel] = []
        self._left = left
        self._grid: list[float] = []
        self._rules: list[float] = []
        self._decorations: list[Mark | TickLabels] = []
        self._filled = 2.0

    @property
    def height(self) -> int:
        return math.ceil(self._filled)

    @property
    def narrow(self) -> bool:
        """Whether it is drawn for a phone, where few panels fit side by side."""
        return self.width <= PHONE_WIDTH

    def panel(self, plot: Plot, height: float = 240, x_labels: bool = True) -> Panel:
        return self.row([plot], height, x_labels)[0]

    def row(
        self, plots: Sequence[Plot], height: float, x_labels: bool = True, columns: int = 0
    ) -> list[Panel]:
        """Panels side by side, each as wide as one of `columns` (by default, they fill the row)."""
        pitch = (self.width - RIGHT + _GUTTER) / (columns or len(plots))
        width = math.floor(pitch - self._left - _GUTTER)
        y_ticks = [plot.y.ticks(height, upright=True) for plot in plots]
        headed = any(p.title or p.units or t.note for p, t in zip(plots, y_ticks, strict=True))
        stacked = self.narrow and any(_crowded(plot, width) for plot in plots)
        top = self._filled + (24 if headed else 6) + _HEADING_LINE * stacked
        row, below = [], 0.0
        for place, (plot, ticks) in enumerate(zip(plots, y_ticks, strict=True)):
            panel = Panel(plot.x, plot.y, round(place * pitch) + self._left, top, width, height)
            words = plot.title, plot.units, ticks.note
            self._decorations += _heading(*words, panel.left, top - 8, width, stacked)
            self._y_axis(panel, ticks)
            below = max(below, self._x_axis(panel, plot.x_title, x_labels))
            row.append(panel)
        self.panels += row
        self._filled = top + height + below
        return row

    def grid(self, plots: Sequence[Plot], columns: int, height: float) -> list[Panel]:
        rows = (plots[first : first + columns] for first in range(0, len(plots), columns))
        return [panel for row in rows for panel in self.row(row, height, columns=columns)]

    def legend(self, keys: Sequence[LegendEntry]) -> None:
        """Entries side by side, on as many lines as they need."""
        x, limit = float(self._left), self.width - RIGHT
        for key in keys:
            label = shorten(key.label, limit - self._left - _SWATCH - 6, SIZE)
            need = _SWATCH + 6 + text_width(label, SIZE)
            if x + need > limit and x > self._left:
                x, self._filled = self._left, self._filled + _LINE
            self._decorations += _swatch(key, x, self._filled + 9)
            self._decorations.append(Text(x + _SWATCH + 6, self._filled + 13, label, colour=INK))
            x += need + 12
        self._filled += _LINE + 2

    def note(self, text: str) -> None:
        """A line of small print, such as what a scale bar stands for."""
        text = shorten(text, (WIDTH if self.narrow else self.width) - self._left - 2, SIZE)
        for line in wrapped(text, self.width - self._left - 2, SIZE) if self.narrow else [text]:
            self._decorations.append(Text(self._left, self._filled + 12, line))
            self._filled += _LINE

    def space(self, pixels: float) -> None:
        self._filled += pixels

    def marks(self) -> list[Mark]:
        """Everything on the sheet, in pixels and in the order of drawing."""
        drawn, every = self.drawing().marks, list[Mark]()
        vertices = iter(marks.in_pixels([mark for mark in drawn if isinstance(mark, Shape)]))
        for mark in drawn:
            if isinstance(mark, Shape):
                every.append(mark._replace(vertices=next(vertices), frame=None))
            else:
                every += mark.texts() if isinstance(mark, TickLabels) else [mark]
        return every

    def drawing(self) -> Drawing:
        """The same marks as they are kept, in which form they are faster to write."""
        every: list[Mark | TickLabels] = [mark for panel in self.panels for mark in panel.ground]
        every += marks.segments_of(self._grid, GRID_LINE), marks.segments_of(self._rules, RULE)
        every += self._decorations
        for panel in self.panels:
            every += panel.marks + panel.texts
        return Drawing(every, self.width, self.height)

    def svg(self) -> bytes:
        return to_svgs([self.drawing()])[0]

    def _y_axis(self, panel: Panel, ticks: Ticks) -> None:
        left, right = panel.left, panel.right
        down = panel.y.crisp_pixels(ticks.values, panel.bottom, -panel.height)
        if not isinstance(panel.y, CategoryAxis):
            for y in down:
                self._grid += left, y, right, y
        baselines, labels = tuple([y + 3.5 for y in down]), _fitted(ticks.labels, self._left - 6)
        self._decorations.append(TickLabels(left - 6, baselines, labels, "right"))

    def _x_axis(self, panel: Panel, title: str, labelled: bool) -> float:
        """Draw the x axis, and return the height that it takes."""
        base = panel.bottom + 0.5
        rules, labels, note = _x_marks(panel.x, panel.left, panel.width, base, self.width)
        self._rules += rules
        if not labelled:
            return 8
        self._decorations.append(labels)
        if not (title := ", ".join(filter(None, (title, note)))):
            return 26
        middle = panel.left + panel.width / 2
        self._decorations.append(
            Text(middle, base + 33, shorten(title, panel.width, SIZE), "center")
        )
        return 42


@lru_cache(maxsize=512)
def _heading(
    title: str, units: str, note: str, left: float, baseline: float, width: float, stacked: bool
) -> tuple[Text, ...]:
    """The title at the left, and the units beside or below it. The ticks' note is never cut."""
    texts = []
    if stacked:
        above, title = shorten(title, width + RIGHT, TITLE_SIZE, bold=True), ""
        texts.append(Text(left, baseline - _HEADING_LINE, above, "left", TITLE_SIZE, INK, True))
    room = width - (text_width(f", {note}", SIZE) + 8 if note else 0)
    if title := shorten(title, room * (0.65 if units else 1), TITLE_SIZE, bold=True):
        texts.append(Text(left, baseline, title, "left", TITLE_SIZE, INK, True))
        room -= text_width(title, TITLE_SIZE, bold=True) + 8
    if units := ", ".join(filter(None, (shorten(units, room, SIZE), note))):
        at = Text(left + width, baseline, units, "right") if title else None
        texts.append(at or Text(left, baseline, units))
    return tuple(texts)


@lru_cache(maxsize=512)
def _x_marks(
    axis: Axis, left: float, width: float, base: float, edge: float
) -> tuple[tuple[float, ...], TickLabels, str]:
    """The ends of an x axis's rules, its labels and their note. Every book repeats them."""
    ticks = axis.ticks(width, upright=False)
    across, rules = axis.crisp_pixels(ticks.values, left, width), [left, base, left + width, base]
    if not isinstance(axis, CategoryAxis):
        rules += [end for x in across for end in (x, base, x, base + 4)]
    places = tuple(
        min(x, edge - text_width(label, SIZE) / 2)
        for x, label in zip(across, ticks.labels, strict=True)
    )
    return tuple(rules), TickLabels(base + 16, places, ticks.labels, "center"), ticks.note


@lru_cache(maxsize=512)
def _fitted(labels: tuple[str, ...], room: float) -> tuple[str, ...]:
    return tuple(shorten(label, room, SIZE) for label in labels)


def _crowded(plot: Plot, width: float) -> bool:
    """Whether its title or its units would be cut if they shared a line."""
    title, units = text_width(plot.title, TITLE_SIZE, bold=True), text_width(plot.units, SIZE)
    return bool(title and units) and (title > 0.65 * width or title + 8 + units > width)


@lru_cache(maxsize=256)
def _swatch(key: LegendEntry, x: float, y: float) -> tuple[Mark, ...]:
    colour, end = key.pen.colour, x + _SWATCH
    if key.kind == "line":
        return (marks.segments(x, y, end, y, key.pen.thick(max(key.pen.width, 1.5))),)
    if key.kind == "area":
        return (marks.rectangles(x, y - 5, end, y + 5, colour),)
    hole = [marks.dots(end - 5, y, WHITE, 4.6)] if key.kind == "ring" else []
    return marks.dots(end - 5, y, colour, 7 if hole else 6), *hole
