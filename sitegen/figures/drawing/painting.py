"""Marks drawn through matplotlib's renderer interface. One pixel is one of its points."""

from collections.abc import Iterable
from functools import cache

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from sitegen.figures.drawing.marks import LEAD, Mark, Shape, Text
from sitegen.figures.drawing.text import printable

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
