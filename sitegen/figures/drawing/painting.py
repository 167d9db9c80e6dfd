"""Marks drawn through matplotlib's renderer interface. One pixel is one of its points."""

import io
from collections.abc import Iterable
from functools import cache
from typing import Any

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from sitegen.figures.drawing.marks import LEAD, Mark, Shape, Text
from sitegen.figures.drawing.style import FONT, SIZE, SOFT, WHITE
from sitegen.figures.drawing.text import printable

_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_ANCHORS = {"left": "", "center": "middle", "right": "end"}

_rgba = cache(to_rgba)


@cache
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(family=["DejaVu Sans"], size=size, weight="bold" if bold else "normal")


class Painter:
    """A painter of marks on any matplotlib renderer that works at 72 dots an inch.

    `top` is the sheet's upper edge.
    """

    def __init__(self, renderer: RendererBase, left: float, top: float, scale: float = 1) -> None:
        self._renderer = renderer
        self._left, self._top, self._scale = left, top, scale
        self._upright = Affine2D().scale(scale, -scale).translate(left, top)

    def paint(self, marks: Iterable[Mark]) -> None:
        for mark in marks:
            if isinstance(mark, Text):
                self.text(mark)
            elif len(mark.vertices):
                self.shape(mark)

    def shape(self, shape: Shape) -> None:
        path = Path(shape.vertices.round(1), shape.codes)
        path.should_simplify = False
        context = self._context(shape)
        fill = _rgba(shape.fill, shape.opacity) if shape.fill else None
        self._renderer.draw_path(context, path, self._upright, fill)
        context.restore()

    def text(self, text: Text) -> None:
        renderer, string = self._renderer, printable(text.string)
        font, x = _font(text.size * self._scale, text.bold), self._left + text.x * self._scale
        if lead := LEAD[text.align]:
            x -= lead * renderer.get_text_width_height_descent(string, font, False)[0]
        y = self._top - text.y * self._scale
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        context = renderer.new_gc()
        context.set_foreground(_rgba(text.colour), isRGBA=True)
        renderer.draw_text(context, x, y, string, font, 0)
        context.restore()

    def _context(self, shape: Shape) -> GraphicsContextBase:
        context, pen = self._renderer.new_gc(), shape.pen
        context.set_linewidth(pen.width * self._scale if pen else 0)
        if pen:
            context.set_foreground(_rgba(pen.colour), isRGBA=True)
            if pen.dash:
                context.set_dashes(0, [length * self._scale for length in pen.dash])
            if shape.round_ends:
                context.set_capstyle("round")
        return context


class _SvgPainter(Painter):
    """A painter for SVG. It leaves text alignment to the browser, which knows the font."""

    def __init__(self, renderer: RendererSVG, height: int) -> None:
        super().__init__(renderer, 0, height)
        writer: Any = renderer.writer
        self._writer = writer
        writer.element("rect", width="100%", height="100%", fill=WHITE)
        writer.start("g", {"font-family": FONT, "font-size": f"{SIZE:g}", "fill": SOFT})

    def text(self, text: Text) -> None:
        # The writer omits empty attributes, which are then inherited from the group.
        attributes = {
            "x": f"{text.x:.1f}",
            "y": f"{text.y:.1f}",
            "text-anchor": _ANCHORS[text.align],
            "font-size": "" if text.size == SIZE else f"{text.size:g}",
            "font-weight": "bold" if text.bold else "",
            "fill": "" if text.colour == SOFT else text.colour,
        }
        self._writer.element("text", printable(text.string), attrib=attributes)


def to_svg(marks: Iterable[Mark], width: int, height: int) -> bytes:
    out = io.StringIO()
    renderer = RendererSVG(width, height, out, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
    _SvgPainter(renderer, height).paint(marks)
    renderer.finalize()  # type: ignore[no-untyped-call]
    written = out.getvalue()
    # The renderer's own opening names a remote doctype, and gives the size in points.
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    body = written[written.index(">", written.index("<svg")) :]
    body = body.replace(" \nL ", "L").replace(" \nM ", "M")
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}{body}'.encode()
