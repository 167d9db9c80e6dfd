"""Marks as a small SVG file.

Shapes are in whole tenths of a pixel, each vertex relative to the one before: such numbers are
short, and add up without rounding. Texts lie over the shapes, and the browser aligns them, since
it knows the font. No style sheet is used, so a figure can stand within a page.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from html import escape
from itertools import accumulate, compress, groupby
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from sitegen.figures.drawing.marks import CLOSE, MOVE, Align, Mark, Shape, Text
from sitegen.figures.drawing.style import FONT, SIZE, SOFT, WHITE, Pen
from sitegen.figures.drawing.text import printable

_ANCHORS = {"left": "", "center": "middle", "right": "end"}
# Fewer labels than this do not repay a group.
_FEWEST_IN_LINE = 5
_FIRST, _MOVE, _CLOSE, _LEVEL, _UPRIGHT, _LINE, _FURTHER = range(7)
# What each of those commands writes before x and before y, and whether it takes them.
_LEADS = np.frombuffer(b"| m z\0h\0\0vl   ", np.uint8).reshape(-1, 2)
_TAKES = np.array([(1, 1), (1, 1), (0, 0), (1, 0), (0, 1), (1, 1), (1, 1)], dtype=bool)
# Steps within most figures have no more bits than this.
_USUAL_BITS = 13

# A pen, a fill, its opacity, and whether ends are round.
_ShapeStyle = tuple[Pen | None, str | None, float, bool]


def to_svg(marks: Iterable[Mark], width: int, height: int) -> bytes:
    every = list(marks)
    shapes = [mark for mark in every if isinstance(mark, Shape) and len(mark.vertices)]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}">'
        f'<rect width="100%" height="100%" fill="{WHITE}"/>'
        '<g transform="scale(.1)" fill="none" stroke-width="10" stroke-linejoin="round">'
        f"{_paths(shapes)}</g>"
        f'<g font-family="{FONT}" font-size="{SIZE:g}" fill="{SOFT}">'
        f"{''.join(_texts([mark for mark in every if isinstance(mark, Text)]))}</g></svg>\n"
    ).encode()


def _paths(shapes: Sequence[Shape]) -> str:
    """The shapes in their order. Neighbours of one colour state once what they have in common."""
    if not shapes:
        return ""
    return _elements(tuple([shape[2:] for shape in shapes])) % tuple(_outlines(shapes))


@lru_cache(maxsize=256)
def _elements(styles: tuple[_ShapeStyle, ...]) -> str:
    """The elements of shapes in these styles, each with %s for its outline."""
    elements = []
    for _, alike in groupby(map(_shape_style, styles), itemgetter(0, 1)):
        run = list(alike)
        same = [len(run) > 1 and len(set(parts)) == 1 for parts in zip(*run, strict=True)]
        own = [not shared for shared in same]
        paths = "".join([f'<path{"".join(compress(parts, own))} d="m%s"/>' for parts in run])
        elements.append(f"<g{''.join(compress(run[0], same))}>{paths}</g>" if any(same) else paths)
    return "".join(elements)


def _outlines(shapes: Sequence[Shape]) -> list[str]:
    """The path data of each shape, after its first letter. A figure's are written all at once."""
    points = np.rint(np.concatenate([shape.vertices for shape in shapes]) * 10).astype(np.intp)
    codes = np.concatenate([shape.codes for shape in shapes])
    firsts = np.array([0, *accumulate([len(shape.codes) for shape in shapes[:-1]])])
    moves, closes = (codes == MOVE).nonzero()[0], (codes == CLOSE).nonzero()[0]
    if len(closes):  # Closing an outline takes the pen back to where it began.
        points[closes] = points[moves[moves.searchsorted(closes) - 1]]
    steps = points.copy()
    steps[1:] -= points[:-1]
    steps[firsts] = points[firsts]
    commands = np.where(steps[:, 1], np.where(steps[:, 0], _LINE, _UPRIGHT), _LEVEL)
    commands[moves] = _MOVE
    commands[closes] = _CLOSE
    slanted = commands == _LINE
    commands[1:][slanted[1:] & (slanted[:-1] | (commands[:-1] == _MOVE))] = _FURTHER
    commands[firsts] = _FIRST
    return _written(commands, steps).split("|")[1:]


def _written(commands: NDArray[np.intp], steps: NDArray[np.intp]) -> str:
    """Each command with its numbers. Looking these up is five times as fast as formatting them."""
    numerals = _numerals(max(int(np.abs(steps).max()).bit_length(), _USUAL_BITS))
    blank = len(numerals) // 2
    letters = numerals.take(np.where(_TAKES.take(commands, axis=0), steps, blank), axis=0)
    leads = _LEADS.take(commands, axis=0)
    # A minus sign parts two numbers as well as a space does.
    letters[:, :, 0] = leads * ((steps >= 0) | (leads != ord(" ")))
    return letters.tobytes().translate(None, b"\0").decode()


@cache
def _numerals(bits: int) -> NDArray[np.uint8]:
    """Row k spells k between null bytes, for each k of so many bits. The middle row is blank."""
    reach = 2**bits
    written = [b"\0%d" % k for k in (*range(reach), *range(-reach, 0))]
    written[reach] = b""
    return np.array(written, f"S{max(len(written[reach + 1]), 8)}")[:, None].view(np.uint8)


@lru_cache(maxsize=1024)
def _shape_style(style: _ShapeStyle) -> tuple[str, ...]:
    pen, fill, opacity, round_ends = style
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
        groups[text[3:]].append(text)
    for style, alike in groups.items():
        yield f"<g{_text_style(*style)}>{_lined_up(tuple(alike), style[0] == 'right')}</g>"


@lru_cache(maxsize=512)
def _lined_up(texts: tuple[Text, ...], in_columns: bool) -> str:
    """Labels along an axis state once the coordinate that they share."""
    lines, elements = defaultdict(list), []
    for text in texts:
        x, y = _coordinate(text.x), _coordinate(text.y)
        lines[x if in_columns else y].append((x, y, _content(text.string)))
    for at, line in lines.items():
        if len(line) < _FEWEST_IN_LINE:
            elements += [f'<text x="{x}" y="{y}">{string}</text>' for x, y, string in line]
        elif in_columns:
            own = [f'<text y="{y}">{string}</text>' for _, y, string in line]
            elements += f'<g transform="translate({at})">', *own, "</g>"
        else:
            own = [f'<text x="{x}">{string}</text>' for x, _, string in line]
            elements += f'<g transform="translate(0 {at})">', *own, "</g>"
    return "".join(elements)


@lru_cache(maxsize=4096)
def _coordinate(pixels: float) -> str:
    return f"{pixels:z.1f}".removesuffix(".0")


@lru_cache(maxsize=4096)
def _content(string: str) -> str:
    return escape(printable(string), quote=False)


@lru_cache(maxsize=256)
def _text_style(align: Align, size: float, colour: str, bold: bool) -> str:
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
