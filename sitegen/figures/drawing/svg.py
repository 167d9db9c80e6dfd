"""Marks as a small SVG file.

Shapes are in whole tenths of a pixel, each vertex relative to the one before: such numbers are
short, and add up without rounding. Texts lie over the shapes, and the browser aligns them, since
it knows the font. No style sheet is used, so a figure can stand within a page.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import compress, groupby, islice
from operator import itemgetter
from typing import Any, NamedTuple

from sitegen.figures.drawing.marks import Align, Mark, Shape, Text
from sitegen.figures.drawing.outlines import path_data
from sitegen.figures.drawing.style import FONT, SIZE, SOFT, WHITE, Pen
from sitegen.figures.drawing.text import printable

_ANCHORS = {"left": "", "center": "middle", "right": "end"}
# Fewer labels than this do not repay a group.
_FEWEST_IN_LINE = 5
_SHAPE_STYLE, _TEXT_STYLE = itemgetter(slice(2, None)), itemgetter(slice(3, None))

# A pen, a fill, its opacity, and whether ends are round.
_ShapeStyle = tuple[Pen | None, str | None, float, bool]


class Drawing(NamedTuple):
    """The marks of one file, and its size in pixels."""

    marks: Iterable[Mark]
    width: int
    height: int


def to_svgs(drawings: Sequence[Drawing]) -> list[bytes]:
    """A file for each drawing. Their outlines are written together, which is much faster."""
    parted = [_parted(drawing.marks) for drawing in drawings]
    outlines = iter(path_data([shape for shapes, _ in parted for shape in shapes]))
    return [
        _file(_paths(shapes, outlines), "".join(_texts(texts)), width, height)
        for (shapes, texts), (_, width, height) in zip(parted, drawings, strict=True)
    ]


def _parted(marks: Iterable[Mark]) -> tuple[list[Shape], list[Text]]:
    runs: dict[type, list[Any]] = {Shape: [], Text: []}
    for kind, run in groupby(marks, type):
        runs[kind] += run
    return [shape for shape in runs[Shape] if len(shape.codes)], runs[Text]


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


def _texts(texts: Iterable[Text]) -> Iterator[str]:
    """The texts, in one group for each style."""
    groups: dict[tuple[Align, float, str, bool], list[Text]] = defaultdict(list)
    for style, run in groupby(texts, _TEXT_STYLE):
        groups[style] += run
    for style, alike in groups.items():
        yield f"<g{_text_style(*style)}>{_lined_up(tuple(alike), style[0] == 'right')}</g>"


@lru_cache(maxsize=512)
def _lined_up(texts: tuple[Text, ...], in_columns: bool) -> str:
    """Labels along an axis state once the coordinate that they share."""
    lines, elements = defaultdict(list), []
    across, down, strings, *_ = zip(*texts, strict=True)
    written = map(_coordinate, across), map(_coordinate, down), map(_content, strings)
    for text in zip(*written, strict=True):
        lines[text[0 if in_columns else 1]].append(text)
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
