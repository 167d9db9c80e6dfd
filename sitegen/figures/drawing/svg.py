"""Marks as a small SVG file.

Shapes are in whole tenths of a pixel, each vertex relative to the one before: such numbers are
short, and add up without rounding. Texts lie over the shapes, and the browser aligns them, since
it knows the font. No style sheet is used, so a figure can stand within a page.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import compress, groupby, islice
from operator import itemgetter
from typing import NamedTuple

from sitegen.figures.drawing.marks import Align, Mark, Shape, Text, TickLabels
from sitegen.figures.drawing.outlines import path_data
from sitegen.figures.drawing.style import FONT, SIZE, SOFT, WHITE, Pen
from sitegen.figures.drawing.text import printable

_ANCHORS = {"left": "", "center": "middle", "right": "end"}
# Fewer labels than this do not repay a group.
_FEWEST_IN_LINE = 5
_SHAPE_STYLE = itemgetter(slice(2, 6))

_Writing = Text | TickLabels
# A pen, a fill, its opacity, and whether ends are round.
_ShapeStyle = tuple[Pen | None, str | None, float, bool]


class Drawing(NamedTuple):
    """The marks of one file, and its size in pixels."""

    marks: Sequence[Mark | TickLabels]
    width: int
    height: int


def to_svgs(drawings: Collection[Drawing]) -> list[bytes]:
    """A file for each drawing. Their outlines are written together, which is much faster."""
    parted = [_parted(drawing.marks) for drawing in drawings]
    outlines = iter(path_data([shape for shapes, _ in parted for shape in shapes]))
    return [
        _file(_paths(shapes, outlines), "".join(_texts(texts)), width, height)
        for (shapes, texts), (_, width, height) in zip(parted, drawings, strict=True)
    ]


def _parted(marks: Iterable[Mark | TickLabels]) -> tuple[list[Shape], list[_Writing]]:
    shapes, texts = [], []
    for mark in marks:
        if not isinstance(mark, Shape):
            texts.append(mark)
        elif len(mark.codes):
            shapes.append(mark)
    return shapes, texts


def _file(paths: str, texts: str, width: int, height: int) -> bytes:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}">'
        f'<rect width="100%" height="100%" fill="{WHITE}"/>'
        '<g transform="scale(.1)" fill="none" stroke-width="10" stroke-linejoin="round">'
        f'{paths}</g><g font-family="{FONT}" font-size="{SIZE:g}" fill="{SOFT}">{texts}</g></svg>\n'
    ).encode()


def _paths(shapes: Sequence[Shape], outlines: Iterator[str]) -> str:
    """The shapes in their order. Neighbours of one colour state once what they have in common."""
    return _elements(tuple(map(_SHAPE_STYLE, shapes))) % tuple(islice(outlines, len(shapes)))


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


def _texts(texts: Iterable[_Writing]) -> Iterator[str]:
    """The texts, in one group for each style."""
    groups: dict[tuple[Align, float, str, bool], list[_Writing]] = defaultdict(list)
    for text in texts:
        if isinstance(text, Text) or text.strings:
            groups[text[-4:]].append(text)
    for style, alike in groups.items():
        yield f"<g{_text_style(*style)}>{_lined_up(tuple(alike), style[0] == 'right')}</g>"


@lru_cache(maxsize=512)
def _lined_up(texts: tuple[_Writing, ...], in_columns: bool) -> str:
    """Labels along an axis state once the coordinate that they share."""
    lines: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for text in texts:
        if isinstance(text, TickLabels):
            places, strings = map(_coordinate, text.places), map(_content, text.strings)
            lines[_coordinate(text.shared)] += zip(places, strings, strict=True)
        else:
            shared, place = (text.x, text.y) if in_columns else (text.y, text.x)
            lines[_coordinate(shared)].append((_coordinate(place), _content(text.string)))
    return "".join([_line(at, labels, in_columns) for at, labels in lines.items()])


def _line(at: str, labels: list[tuple[str, str]], upright: bool) -> str:
    if len(labels) < _FEWEST_IN_LINE:
        if upright:
            return "".join([f'<text x="{at}" y="{y}">{text}</text>' for y, text in labels])
        return "".join([f'<text x="{x}" y="{at}">{text}</text>' for x, text in labels])
    along, shift = ("y", at) if upright else ("x", f"0 {at}")
    own = "".join([f'<text {along}="{place}">{text}</text>' for place, text in labels])
    return f'<g transform="translate({shift})">{own}</g>'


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
