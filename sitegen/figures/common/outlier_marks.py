"""Outliers as ticks, rings, triangles and probabilities, in any panel with a time axis."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sitegen.core.arrays import Array, Ints
from sitegen.core.decomposition import Decomposition
from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.core.system.memo import once_each
from sitegen.figures.drawing import marks
from sitegen.figures.drawing.axes import MarkedAxis, Ticks
from sitegen.figures.drawing.panel import Panel
from sitegen.figures.drawing.style import INK, Pen

PROBABILITY = MarkedAxis(-1.08, 1.08, Ticks((-1.0, 0.0, 1.0), ("1", "0", "1")))
STRIP_NOTE = "Rings are outliers, triangles level shifts, and dots extreme values."

_TICK = 7
_TRIANGLE = np.array([(0, -4.5), (4, 2.8), (-4, 2.8), (0, -4.5)])
_TRIANGLE_CODES = np.array([marks.MOVE, marks.LINE, marks.LINE, marks.CLOSE], dtype=np.uint8)
# A smaller probability would be under half a pixel high.
VISIBLE = 0.01


@once_each
def places(d: Decomposition) -> tuple[Ints, Ints, Ints]:
    """The positions of modelled outliers other than shifts, of shifts, and of extreme values."""
    found: dict[str, list[int]] = {"other": [], "LS": [], "extreme": []}
    for outlier in d.outliers:
        if 0 <= (place := outlier.period - d.start) < len(d):
            found.get(outlier.kind, found["other"]).append(place)
    others, shifts, extremes = (np.array(own, dtype=np.int64) for own in found.values())
    return others, shifts, extremes


def has_modelled(d: Decomposition) -> bool:
    return any(map(len, places(d)[:2]))


def ticks(panel: Panel, d: Decomposition) -> None:
    """Draw ticks for outliers inside the upper edge, and for level shifts inside the lower."""
    others, shifts, _ = places(d)
    for found, edge in ((others, panel.top), (shifts, panel.bottom - _TICK)):
        if len(found):
            x = marks.crisp(panel.x_pixels(_shown(panel, d.times[found])))
            panel.marks.append(marks.segments(x, edge, x, edge + _TICK, Pen(INK, 1.4)))


def triangles(panel: Panel, x: Array, y: ArrayLike, colour: str) -> None:
    if not len(x):
        return
    centres = np.empty((len(x), 2))
    centres[:, 0], centres[:, 1] = panel.x_pixels(x), panel.y_pixels(y)
    centres = centres[np.isfinite(centres).all(axis=1)]
    vertices = (centres[:, None] + _TRIANGLE).reshape(-1, 2)
    panel.marks.append(marks.Shape(vertices, np.tile(_TRIANGLE_CODES, len(centres)), fill=colour))


def symbols(panel: Panel, d: Decomposition, rings: Array, ends: Array, both: bool) -> None:
    """Rings at outliers, and a triangle at each level shift or at `both` of its ends."""
    others, shifts, _ = places(d)
    shifts = np.concatenate((shifts, shifts[shifts > 0] - 1)) if both else shifts
    panel.points(_shown(panel, d.times[others]), rings[others], INK, 7, hollow=True)
    triangles(panel, _shown(panel, d.times[shifts]), ends[shifts], INK)


def probabilities(panel: Panel, times: Array, found: OutlierProbabilities, pen: Pen) -> None:
    """Draw outlier probabilities upwards and shift probabilities downwards, on PROBABILITY."""
    heights = np.concatenate((found.outlier, -found.level_shift))
    seen = np.abs(heights) >= VISIBLE
    panel.level_rules(0)
    panel.stems(np.tile(times, 2)[seen], heights[seen], pen.solid(1.8))


def strips(panel: Panel, rows: Sequence[Decomposition], colours: Sequence[str]) -> None:
    """Draw a row for each decomposition: a line over its span, with its outliers marked."""
    levels = np.arange(len(rows))
    first, last = np.array([(d.start.time, d.end.time) for d in rows]).T
    panel.segments(first, levels, last, levels, Pen("#c9cfd8"))
    for level, (d, colour) in enumerate(zip(rows, colours, strict=True)):
        others, shifts, extremes = (_shown(panel, d.times[found]) for found in places(d))
        panel.points(extremes, level, colour, 3.5)
        panel.points(others, level, colour, 8, hollow=True)
        triangles(panel, shifts, level, colour)


def _shown(panel: Panel, times: Array) -> Array:
    """The times, with NaN for those beyond the axis, which a panel would draw at its end."""
    if not len(times):
        return times
    return np.where((times >= panel.x.low) & (times <= panel.x.high), times, np.nan)
