"""The shapes and texts of a sheet, in pixels from its top left corner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from sitegen.core.arrays import Array
from sitegen.figures.drawing.style import SIZE, SOFT, Pen
from sitegen.figures.drawing.text import text_width

Align = Literal["left", "center", "right"]

LEAD = {"left": 0.0, "center": 0.5, "right": 1.0}


@dataclass(frozen=True, eq=False)
class Shape:
    """Any number of strokes or outlines in one style. `codes` are matplotlib's path codes."""

    vertices: Array
    codes: NDArray[np.uint8]
    pen: Pen | None = None
    fill: str | None = None
    opacity: float = 1.0
    round_ends: bool = False


@dataclass(frozen=True)
class Text:
    """One line of text, with its baseline at `y`."""

    x: float
    y: float
    string: str
    align: Align = "left"
    size: float = SIZE
    colour: str = SOFT
    bold: bool = False

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        width = text_width(self.string, self.size, self.bold)
        left = self.x - width * LEAD[self.align]
        return left, self.y - 0.8 * self.size, left + width, self.y + 0.15 * self.size


Mark = Shape | Text


def polyline(x: Array, y: Array, pen: Pen) -> Shape:
    """A line that breaks wherever a value is missing."""
    seen = np.isfinite(x) & np.isfinite(y)
    joined = np.concatenate(([False], seen))[:-1]
    codes = np.where(joined, Path.LINETO, Path.MOVETO).astype(np.uint8)
    return Shape(np.column_stack((x, y))[seen], codes[seen], pen)


def segments(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, pen: Pen) -> Shape:
    return Shape(*_pieces(x0, y0, x1, y1), pen)


def dots(x: ArrayLike, y: ArrayLike, colour: str, diameter: float) -> Shape:
    """Dots, drawn as short round-ended strokes, which take a seventh of the bytes of circles."""
    x = np.asarray(x, dtype=np.float64).round(1)
    return Shape(*_pieces(x, y, x + 0.1, y), Pen(colour, diameter), round_ends=True)


def rectangles(
    x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, fill: str, pen: Pen | None = None
) -> Shape:
    vertices, codes = _pieces(x0, y0, x1, y0, x1, y1, x0, y1, x0, y0)
    codes[4::5] = Path.CLOSEPOLY
    return Shape(vertices, codes, pen, fill)


def ribbon(x: Array, lower: Array, upper: Array, fill: str, opacity: float) -> Shape:
    """The area between two curves, in one outline for each unbroken run."""
    seen = np.isfinite(x + lower + upper)
    edges = np.flatnonzero(np.diff(seen, prepend=False, append=False))
    vertices, codes = [np.empty((0, 2))], [np.empty(0, np.uint8)]
    for first, stop in edges.reshape(-1, 2):
        run = slice(first, stop)
        back = np.column_stack((x[run], upper[run]))[::-1]
        vertices += [np.column_stack((x[run], lower[run])), back]
        codes.append(np.full(2 * (stop - first), Path.LINETO))
        codes[-1][0] = Path.MOVETO
    return Shape(np.concatenate(vertices), np.concatenate(codes), None, fill, opacity)


def joined(shapes: Sequence[Shape]) -> Shape:
    """Shapes of one style as one, which takes fewer bytes."""
    vertices = np.concatenate([shape.vertices for shape in shapes])
    return replace(shapes[0], vertices=vertices, codes=np.concatenate([s.codes for s in shapes]))


def crisp(pixels: ArrayLike) -> Array:
    """The middle of the pixel, where a thin level or upright line is sharp."""
    return np.asarray(np.floor(pixels) + 0.5)


def _pieces(*coordinates: ArrayLike) -> tuple[Array, NDArray[np.uint8]]:
    """Pieces with the same number of corners, given as x, y, x, y…; incomplete ones are dropped."""
    table = np.empty((np.broadcast(*coordinates).size, len(coordinates)))
    for column, values in enumerate(coordinates):
        table[:, column] = values
    vertices = table[np.isfinite(table).all(axis=1)].reshape(-1, 2)
    codes = np.full(len(vertices), Path.LINETO)
    codes[:: len(coordinates) // 2] = Path.MOVETO
    return vertices, codes
