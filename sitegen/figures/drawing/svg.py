"""Marks as a small SVG file.

Shapes are in whole tenths of a pixel, each vertex relative to the one before: such numbers are
short, and add up without rounding. Texts lie over the shapes, and the browser aligns them, since
it knows the font. No style sheet is used, so a figure can stand within a page.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import groupby

import numpy as np
from matplotlib.path import Path

from sitegen.figures.drawing.marks import Align, Mark, Shape, Text
from sitegen.figures.drawing.style import FONT, SIZE, SOFT, WHITE, Pen
from sitegen.figures.drawing.text import printable

_ANCHORS = {"left": "", "center": "middle", "right": "end"}
# Fewer labels than this do not repay a group.
_FEWEST_IN_LINE = 5
_FIRST, _MOVE, _CLOSE, _LEVEL, _UPRIGHT, _LINE, _FURTHER = range(7)
_COMMANDS = np.array(["|m%d %d", "m%d %d", "z", "h%d", "v%d", "l%d %d", " %d %d"], dtype=object)
# Whether each command takes x, and y.
_TAKES = np.array([(1, 1), (1, 1), (0, 0), (1, 0), (0, 1), (1, 1), (1, 1)], dtype=bool)


def to_svg(marks: Iterable[Mark], width: int, height: int) -> bytes:
    every = list(marks)
    shapes = [mark for mark in every if isinstance(mark, Shape) and len(mark.vertices)]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}">'
        f'<rect width="100%" height="100%" fill="{WHITE}"/>'
        '<g transform="scale(.1)" fill="none" stroke-width="10" stroke-linejoin="round">'
        f"{''.join(_paths(shapes))}</g>"
        f'<g font-family="{FONT}" font-size="{SIZE:g}" fill="{SOFT}">'
        f"{''.join(_texts(mark for mark in every if isinstance(mark, Text)))}</g></svg>\n"
    ).encode()


def _paths(shapes: Sequence[Shape]) -> Iterator[str]:
    """The shapes in their order. Neighbours of one colour state once what they have in common."""
    styles = (_shape_style(s.pen, s.fill, s.opacity, s.round_ends) for s in shapes)
    for _, alike in groupby(zip(styles, _outlines(shapes), strict=True), lambda pair: pair[0][:2]):
        run = list(alike)
        shared = [part for part in run[0][0] if len(run) > 1 and all(part in s for s, _ in run)]
        paths = "".join(
            f'<path{"".join(part for part in style if part not in shared)} d="{outline}"/>'
            for style, outline in run
        )
        yield f"<g{''.join(shared)}>{paths}</g>" if shared else paths


def _outlines(shapes: Sequence[Shape]) -> list[str]:
    """The path data of each shape. All of a figure's numbers are formatted in one call."""
    if not shapes:
        return []
    points = np.rint(np.concatenate([shape.vertices for shape in shapes]) * 10).astype(np.int64)
    codes = np.concatenate([shape.codes for shape in shapes])
    firsts = np.cumsum([0, *(len(shape.codes) for shape in shapes[:-1])])
    moves, closes = codes == Path.MOVETO, codes == Path.CLOSEPOLY
    # Closing an outline takes the pen back to where it began.
    points[closes] = points[moves][np.cumsum(moves)[closes] - 1]
    steps = np.diff(points, axis=0, prepend=0)
    steps[firsts] = points[firsts]
    cases = [moves, closes, steps[:, 1] == 0, steps[:, 0] == 0]
    kinds = np.select(cases, [_MOVE, _CLOSE, _LEVEL, _UPRIGHT], _LINE)
    kinds[firsts] = _FIRST
    kinds[1:][(kinds[1:] == _LINE) & np.isin(kinds[:-1], (_FIRST, _MOVE, _LINE))] = _FURTHER
    written = "".join(_COMMANDS[kinds].tolist()) % tuple(steps[_TAKES[kinds]].tolist())
    return written.replace(" -", "-").split("|")[1:]


@lru_cache(maxsize=1024)
def _shape_style(
    pen: Pen | None, fill: str | None, opacity: float, round_ends: bool
) -> tuple[str, ...]:
    return _attributes(
        stroke=pen.colour if pen else "",
        fill=fill or "",
        fill_opacity=f"{opacity:g}" if opacity != 1 else "",
        stroke_width=f"{10 * pen.width:g}" if pen and pen.width != 1 else "",
        stroke_dasharray=" ".join(f"{10 * length:g}" for length in pen.dash) if pen else "",
        stroke_linecap="round" if round_ends else "",
    )


def _texts(texts: Iterable[Text]) -> Iterator[str]:
    """The texts, in one group for each style."""
    groups = defaultdict(list)
    for text in texts:
        groups[text.align, text.size, text.bold, text.colour].append(text)
    for style, alike in groups.items():
        yield f"<g{_text_style(*style)}>{''.join(_lined_up(alike, style[0] == 'right'))}</g>"


def _lined_up(texts: Iterable[Text], in_columns: bool) -> Iterator[str]:
    """Labels along an axis state once the coordinate that they share."""
    lines = defaultdict(list)
    for text in texts:
        x, y = (f"{value:.1f}".removesuffix(".0") for value in (text.x, text.y))
        lines[x if in_columns else y].append((x, y, escape(printable(text.string), quote=False)))
    for at, line in lines.items():
        if len(line) < _FEWEST_IN_LINE:
            yield from (f'<text x="{x}" y="{y}">{string}</text>' for x, y, string in line)
            continue
        yield f'<g transform="translate({"" if in_columns else "0 "}{at})">'
        for x, y, string in line:
            yield f'<text y="{y}">' if in_columns else f'<text x="{x}">'
            yield f"{string}</text>"
        yield "</g>"


def _text_style(align: Align, size: float, bold: bool, colour: str) -> str:
    parts = _attributes(
        text_anchor=_ANCHORS[align],
        font_size="" if size == SIZE else f"{size:g}",
        font_weight="bold" if bold else "",
        fill="" if colour == SOFT else colour,
    )
    return "".join(parts)


def _attributes(**values: str) -> tuple[str, ...]:
    """Each attribute as it is written. One without a value is empty, and so is inherited."""
    return tuple(text and f' {name.replace("_", "-")}="{text}"' for name, text in values.items())
