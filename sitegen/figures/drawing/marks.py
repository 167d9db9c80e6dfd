"""The shapes and texts of a sheet. Pixels count from its top left corner."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sitegen.core.arrays import Array, Mask
from sitegen.figures.drawing.style import SIZE, SOFT, Pen
from sitegen.figures.drawing.text import text_width

Align = Literal["left", "center", "right"]

LEAD = {"left": 0.0, "center": 0.5, "right": 1.0}

Codes = NDArray[np.uint8]
# What the pen does at a vertex. The numbers are those of matplotlib's paths.
MOVE, LINE, CLOSE = 1, 2, 79
_SEGMENT = (MOVE, LINE)
_RECTANGLE = (MOVE, LINE, LINE, LINE, CLOSE)
_ROUND_A_RECTANGLE = np.array([0, 1, 2, 1, 2, 3, 0, 3, 0, 1])


class Frame(NamedTuple):
    """How a panel's axes lie on the sheet: pixel = start + pixels × (value − low) / length."""

    x_low: float
    y_low: float
    x_length: float
    y_length: float
    x_start: float
    y_start: float
    x_pixels: float
    y_pixels: float


class Shape(NamedTuple):
    """Any number of strokes or outlines in one style. Each vertex has one of the `codes`.

    With a `frame`, the vertices are still in the units of its axes: see `in_pixels`.
    """

    vertices: Array
    codes: Codes
    pen: Pen | None = None
    fill: str | None = None
    opacity: float = 1.0
    round_ends: bool = False
    frame: Frame | None = None


class Text(NamedTuple):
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


class TickLabels(NamedTuple):
    """The labels of an axis. Those set to the right have x in common, and any others y."""

    shared: float
    places: tuple[float, ...]
    strings: tuple[str, ...]
    align: Align
    size: float = SIZE
    colour: str = SOFT
    bold: bool = False

    def texts(self) -> list[Text]:
        upright = self.align == "right"
        points = ((self.shared, at) if upright else (at, self.shared) for at in self.places)
        style = self.align, self.size, self.colour, self.bold
        every = zip(points, self.strings, strict=True)
        return [Text(x, y, string, *style) for (x, y), string in every]


Mark = Shape | Text


def in_pixels(shapes: Sequence[Shape]) -> list[Array]:
    """The vertices of each, in pixels. Many shapes take hardly longer than one."""
    framed = [shape for shape in shapes if shape.frame]
    dotted = _placed([shape for shape in framed if shape.round_ends], are_dots=True)
    others = _placed([shape for shape in framed if not shape.round_ends], are_dots=False)
    return [
        next(dotted if shape.round_ends else others) if shape.frame else shape.vertices
        for shape in shapes
    ]


def _placed(shapes: Sequence[Shape], are_dots: bool) -> Iterator[Array]:
    """A vertex beyond its frame comes to lie on the edge."""
    vertices, *_, frames = zip(*shapes, strict=True)
    sizes, every = list(map(len, vertices)), np.concatenate(vertices)
    counts = np.array(sizes)
    pairs = np.fromiter(chain.from_iterable(frames), np.float64).reshape(-1, 4, 2)
    lows, lengths, starts, pixels = pairs.swapaxes(0, 1)
    every -= lows.repeat(counts, axis=0)
    every /= lengths.repeat(counts, axis=0)
    every.clip(0.0, 1.0, out=every)
    every *= pixels.repeat(counts, axis=0)
    every += starts.repeat(counts, axis=0)
    if are_dots:
        _lengthen(every)
    for first, stop in pairwise(accumulate(sizes, initial=0)):
        yield every[first:stop]


def polyline(x: ArrayLike, y: ArrayLike, pen: Pen, frame: Frame | None = None) -> Shape:
    """A line that breaks wherever a value is missing."""
    vertices = table_of(x, y)
    codes = _unbroken(len(vertices))
    if not _whole(vertices):
        missing = _missing(vertices)
        codes = codes.copy()
        codes[1:][missing[:-1]] = MOVE
        vertices, codes = vertices.compress(~missing, axis=0), codes[~missing]
    return Shape(vertices, codes, pen, frame=frame)


def segments(
    x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, pen: Pen, frame: Frame | None = None
) -> Shape:
    return Shape(*_pieces(table_of(x0, y0, x1, y1), _SEGMENT), pen, frame=frame)


def segments_of(ends: Sequence[float], pen: Pen) -> Shape:
    """Segments from a list that holds x0, y0, x1 and y1 of each in turn."""
    return Shape(*_pieces(np.fromiter(ends, np.float64, len(ends)).reshape(-1, 4), _SEGMENT), pen)


def dots(
    x: ArrayLike, y: ArrayLike, colour: str, diameter: float, frame: Frame | None = None
) -> Shape:
    """Dots, drawn as short round-ended strokes, which take a seventh of the bytes of circles."""
    vertices, codes = _pieces(table_of(x, y, x, y), _SEGMENT)
    if frame is None:
        _lengthen(vertices)
    return Shape(vertices, codes, Pen(colour, diameter), None, 1, True, frame)


def _lengthen(strokes: Array) -> None:
    """Give strokes that end where they start a tenth of a pixel, which no rounding takes away."""
    strokes[:, 0] = np.rint(strokes[:, 0] * 10) / 10
    strokes[1::2, 0] += 0.1


def discs(x: Array, y: Array, colour: str, diameters: Array) -> list[Shape]:
    """Dots in a shape for each diameter above zero, from the smallest."""
    shown = np.flatnonzero(np.isfinite(x + y) & (diameters > 0))
    shown = shown[diameters[shown].argsort(kind="stable")]
    every, sizes = dots(x[shown], y[shown], colour, 0), diameters[shown].tolist()
    stops = {size: 2 * count for count, size in enumerate(sizes, 1)}
    return [
        Shape(every.vertices[first:stop], every.codes[first:stop], Pen(colour, size), None, 1, True)
        for size, (first, stop) in zip(stops, pairwise((0, *stops.values())), strict=True)
    ]


def rectangles(
    x0: ArrayLike,
    y0: ArrayLike,
    x1: ArrayLike,
    y1: ArrayLike,
    fill: str,
    pen: Pen | None = None,
    frame: Frame | None = None,
) -> Shape:
    corners = table_of(x0, y0, x1, y1).take(_ROUND_A_RECTANGLE, axis=1)
    return Shape(*_pieces(corners, _RECTANGLE), pen, fill, frame=frame)


def ribbon(
    x: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    fill: str,
    opacity: float,
    frame: Frame | None = None,
) -> Shape:
    """The area between two curves, in one outline for each unbroken run."""
    table = table_of(x, lower, x, upper)
    missing = np.concatenate(([True], _missing(table), [True]))
    vertices, codes = [table[:0, :2]], [_unbroken(0)]
    for first, stop in (missing[1:] != missing[:-1]).nonzero()[0].reshape(-1, 2).tolist():
        vertices += table[first:stop, :2], table[first:stop, 2:][::-1]
        codes.append(_unbroken(2 * (stop - first)))
    return Shape(np.concatenate(vertices), np.concatenate(codes), None, fill, opacity, frame=frame)


def crisp(pixels: ArrayLike) -> Array:
    """The middle of the pixel, where a thin level or upright line is sharp."""
    return np.asarray(np.floor(pixels) + 0.5)


def table_of(*columns: ArrayLike) -> Array:
    """These columns side by side. A single number fills its column."""
    table = np.empty((np.broadcast(*columns).size, len(columns)))
    for place, values in enumerate(columns):
        table[:, place] = values
    return table


def _whole(table: Array) -> bool:
    """Whether no value is missing. `argmax` stops at a NaN, and is the quickest way to tell."""
    return not (table.size and math.isnan(table.item(table.argmax())))


def _missing(table: Array) -> Mask:
    return np.asarray(np.isnan(table).any(axis=1))


def _pieces(table: Array, codes: tuple[int, ...]) -> tuple[Array, Codes]:
    """Pieces of one kind, each a row of x, y, x, y…; incomplete ones are dropped."""
    if not _whole(table):
        table = table.compress(~_missing(table), axis=0)
    return table.reshape(-1, 2), _repeated(codes, len(table))


@lru_cache(maxsize=512)
def _repeated(codes: tuple[int, ...], times: int) -> Codes:
    return np.frombuffer(bytes(codes) * times, np.uint8)


@lru_cache(maxsize=256)
def _unbroken(count: int) -> Codes:
    return np.frombuffer(bytes([MOVE, *[LINE] * count][:count]), np.uint8)
