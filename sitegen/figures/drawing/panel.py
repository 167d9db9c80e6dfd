"""A panel: a rectangle with two axes, which turns data into marks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from sitegen.core.arrays import Array
from sitegen.diagnostics.common.boxplots import Box
from sitegen.figures.drawing import marks
from sitegen.figures.drawing.axes import Axis
from sitegen.figures.drawing.marks import Align, Frame, Mark, Text
from sitegen.figures.drawing.style import INK, RULE, SHADE, SMALL, SOFT, WHITE, Pen, tint

# Where a label may stand beside its point: alignment, and pixels to the right and down.
Spot = tuple[Align, float, float]
BESIDE: tuple[Spot, ...] = (("left", 4, 3), ("right", -4, 3))
_ALIGNS: tuple[Align, ...] = ("center", "left", "right")
ABOVE: tuple[Spot, ...] = tuple((align, 0, -y) for y in (6, 12, 24, 40, 60) for align in _ALIGNS)
BELOW: tuple[Spot, ...] = tuple((align, 0, 7 - y) for align, _, y in ABOVE)

# A label that is farther than this from its point is tied to it by a line.
_NEAR = 10
_NUMBER = float, int
# The ends of an axis. As arrays, they spare numpy a conversion at each use.
_START, _END = np.array(0.0), np.array(1.0)


@dataclass(eq=False)
class Panel:
    """A rectangle with two axes, on which data are drawn.

    Arguments are in the data's units, but for sizes, which are in pixels.

    A NaN is left out, and a value beyond an axis is drawn at its end. `ground` lies under the grid,
    `marks` over it, and `texts` over those.
    """

    x: Axis
    y: Axis
    left: float
    top: float
    width: float
    height: float
    ground: list[Mark] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    _taken: list[tuple[float, float, float, float]] = field(default_factory=list)
    _curves: list[tuple[Array, Array]] = field(default_factory=list)

    def __post_init__(self) -> None:
        (x_low, x_length), (y_low, y_length) = self.x.reach, self.y.reach
        self._frame = Frame(
            x_low, y_low, x_length, y_length, self.left, self.bottom, self.width, -self.height
        )

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def x_pixels(self, x: ArrayLike) -> Array:
        """Pixels from the sheet's left edge."""
        return _pixels(self.x, x, self.left, self.width)

    def y_pixels(self, y: ArrayLike) -> Array:
        """Pixels from the sheet's top edge."""
        return _pixels(self.y, y, self.top + self.height, -self.height)

    def line(self, x: ArrayLike, y: ArrayLike, pen: Pen) -> None:
        self.marks.append(marks.polyline(self.x.scaled(x), self.y.scaled(y), pen, self._frame))

    def keep_clear(self, x: ArrayLike, y: ArrayLike) -> None:
        """Later labels stay off this curve, which runs from left to right without gaps."""
        self._curves.append((self.x_pixels(x), self.y_pixels(y)))

    def keep_off(self, x: ArrayLike, y: ArrayLike, size: float) -> None:
        """Later labels stay off these points, which are `size` wide."""
        points, half = marks.table_of(self.x_pixels(x), self.y_pixels(y)).tolist(), size / 2
        self._taken += [(at - half, down - half, at + half, down + half) for at, down in points]

    def segments(
        self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, pen: Pen
    ) -> None:
        self.marks.append(marks.segments(*self._corners(x0, y0, x1, y1), pen, self._frame))

    def stems(self, x: ArrayLike, y: ArrayLike, pen: Pen, base: ArrayLike = 0.0) -> None:
        self.segments(x, base, x, y, pen)

    def points(
        self, x: ArrayLike, y: ArrayLike, colour: str, size: float = 4, hollow: bool = False
    ) -> None:
        if np.size(x) == 0:
            return
        dots = marks.dots(self.x.scaled(x), self.y.scaled(y), colour, size, self._frame)
        self.marks.append(dots)
        if hollow:
            self.marks.append(dots._replace(pen=Pen(WHITE, size - 2.4)))

    def circles(self, x: Array, y: Array, diameters: Array, colour: str) -> None:
        """Discs of many sizes, each to the nearest half pixel."""
        sizes = np.rint(diameters * 2) / 2
        self.marks += marks.discs(self.x_pixels(x), self.y_pixels(y), colour, sizes)

    def band(
        self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str, opacity: float = 0.2
    ) -> None:
        edges = self.x.scaled(x), self.y.scaled(lower), self.y.scaled(upper)
        self.marks.append(marks.ribbon(*edges, colour, opacity, self._frame))

    def cells(self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, fill: str) -> None:
        """Rectangles between opposite corners. A heat strip takes one call for each colour."""
        self.marks.append(marks.rectangles(*self._corners(x0, y0, x1, y1), fill, None, self._frame))

    def bars(
        self, x: ArrayLike, y: ArrayLike, fill: str, breadth: float = 0.8, base: ArrayLike = 0.0
    ) -> None:
        """`breadth` is in the units of x."""
        self.cells(np.subtract(x, breadth / 2), base, np.add(x, breadth / 2), y, fill)

    def shade(self, first: ArrayLike, last: ArrayLike, fill: str = SHADE) -> None:
        """Shade the background from `first` to `last` on the x axis."""
        corners = self._corners(first, self.y.high, last, self.y.low)
        self.ground.append(marks.rectangles(*corners, fill, None, self._frame))

    def level_rules(self, y: ArrayLike, pen: Pen = RULE) -> None:
        downs = self.y.crisp_pixels(_listed(y), self.bottom, -self.height)
        left, right = self.left, self.right
        ends = [end for down in downs for end in (left, down, right, down)]
        self.marks.append(marks.segments_of(ends, pen))

    def upright_rules(self, x: ArrayLike, pen: Pen = RULE) -> None:
        places = self.x.crisp_pixels(_listed(x), self.left, self.width)
        top, bottom = self.top, self.bottom
        ends = [end for across in places for end in (across, top, across, bottom)]
        self.marks.append(marks.segments_of(ends, pen))

    def boxes(self, x: ArrayLike, boxes: Sequence[Box], colour: str, size: float = 20) -> None:
        """SABL's boxplots, `size` wide, with a cross at the midmean and dots for outside values."""
        across, half = self.x.crisp_pixels(_listed(x), self.left, self.width), size / 2
        low, lower, middle, upper, high = self.y_pixels([box.levels for box in boxes]).T.tolist()
        pen, dotted, ends = Pen(colour), Pen(colour, 1.0, (2.0, 2.0)), low + high
        whiskers = zip(across * 2, lower + upper, across * 2, ends, strict=True)
        left, right = [at - half for at in across], [at + half for at in across]
        self.marks += [
            marks.segments_of([*chain.from_iterable(whiskers)], dotted),
            marks.segments_of(_strokes(across * 2, ends, half / 2), pen),
            marks.rectangles(left, lower, right, upper, tint(colour, 0.16), pen),
            marks.segments_of(_strokes(across, middle, half), pen.thick(1.5)),
            marks.segments_of(
                _strokes(across, middle, 2.5, 2.5) + _strokes(across, middle, 2.5, -2.5), Pen(INK)
            ),
        ]
        self._taken += zip(left, upper, right, lower, strict=True)
        self.outside_values(x, boxes, colour)

    def outside_values(self, x: ArrayLike, boxes: Sequence[Box], colour: str) -> None:
        places = [at for at, box in zip(_listed(x), boxes, strict=True) for _ in box.outside]
        self.points(places, [value for box in boxes for value in box.outside_values], colour, 3.5)

    def labels(
        self,
        x: ArrayLike,
        y: ArrayLike,
        strings: Sequence[str],
        spots: Sequence[Spot] = BESIDE,
        colour: str = SOFT,
        size: float = SMALL,
    ) -> None:
        """Label points, each at the first free one of `spots`.

        A label without room is left out, so give the most important ones first.
        """
        points = marks.table_of(self.x_pixels(x), self.y_pixels(y)).tolist()
        for (at_x, at_y), string in zip(points, strings, strict=True):
            for align, right, lower in spots:
                text = Text(at_x + right, at_y + lower, string, align, size, colour)
                if self._place(text, at_x, at_y):
                    break

    def scale_bar(self, low: float, high: float) -> None:
        """A bar in the right margin, as long as the distance from `low` to `high`."""
        half = (self.y.fraction_of(high) - self.y.fraction_of(low)) * self.height / 2
        middle = self.top + self.height / 2
        left = self.right + 6
        bar = marks.rectangles(left, middle - half, left + 6, middle + half, RULE.colour)
        self.marks.append(bar)

    def _place(self, text: Text, x: float, y: float) -> bool:
        """Add the label of the point at these pixels, if it and its leader line have room."""
        extent = _, top, _, bottom = text.extent
        if not self._free(*extent):
            return False
        if max(y - bottom, top - y) > _NEAR:
            first, last = (bottom, y - 3) if y > bottom else (y + 3, top)
            if self._overprints(x, first, x, last):
                return False
            self.marks.append(marks.segments(x, first, x, last, Pen(SOFT, 0.7)))
            self._taken.append((x, first, x, last))
        self.texts.append(text)
        self._taken.append(extent)
        return True

    def _overprints(self, left: float, top: float, right: float, bottom: float) -> bool:
        for x, y, r, b in self._taken:  # noqa: SIM110, since any() takes twice as long
            if left < r and x < right and top < b and y < bottom:
                return True
        return False

    def _corners(
        self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike
    ) -> tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike]:
        return self.x.scaled(x0), self.y.scaled(y0), self.x.scaled(x1), self.y.scaled(y1)

    def _free(self, left: float, top: float, right: float, bottom: float) -> bool:
        across = self.left - 2 <= left and right <= self.right + 10
        if not (across and self.top - 4 <= top and bottom <= self.bottom):
            return False
        if self._overprints(left, top, right, bottom):
            return False
        for x, y in self._curves:
            under = np.interp(np.arange(left, right + 0.5, 0.5), x, y)
            if under[under.argmin()] < bottom + 1 and under[under.argmax()] > top - 1:
                return False
        return True


def _pixels(axis: Axis, values: ArrayLike, start: float, length: float) -> Array:
    if isinstance(values, _NUMBER):
        return np.array(start + length * min(max(axis.fraction_of(values), 0.0), 1.0))
    shares: Array = np.minimum(np.maximum(axis.fraction(values), _START), _END)
    return start + length * shares


def _listed(values: ArrayLike) -> list[float]:
    return [values] if isinstance(values, _NUMBER) else list(np.asarray(values).ravel().tolist())


def _strokes(across: list[float], down: list[float], dx: float, dy: float = 0) -> list[float]:
    """The ends of a stroke through each point, which reaches so far to either side."""
    points = zip(across, down, strict=True)
    return [end for x, y in points for end in (x - dx, y - dy, x + dx, y + dy)]
