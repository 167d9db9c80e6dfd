"""A4 pages on which text in any script, and a sheet's marks, can be set."""

import unicodedata
from datetime import UTC, datetime

from fpdf import FPDF
from fpdf.drawing import PaintedPath

from sitegen.figures.drawing.marks import CLOSE, LEAD, MOVE, Shape, Text
from sitegen.figures.drawing.sheet import WIDTH, Sheet
from sitegen.figures.drawing.style import SIZE, SOFT
from sitegen.figures.drawing.text import lacking, printable, shorten
from sitegen.figures.pdf.fonts import STYLES, installed_font, own_font

SANS, MONO = "DejaVuSans", "DejaVuSansMono"
# Lengths are in a sheet's pixels, and sizes of type in points. A pixel has this many points.
POINTS = (595.28 - 2 * 50) / WIDTH
BODY, LEADING = 12.5, 1.45
_MARGIN = 50 / POINTS
# Where the number of pages goes. No user's text can hold it.
_PAGES = "\x01\x01\x01"


class Paper(FPDF):
    """Pages with a footer. `lacking` has the characters for which no font was found."""

    def __init__(self, title: str, footer: str) -> None:
        super().__init__(unit=POINTS, format="A4")
        self.lacking: set[str] = set()
        self._foot = shorten(footer, WIDTH - 90, SIZE)
        self._fallbacks, self._sought = [SANS], set[str]()
        self.set_margin(_MARGIN)
        self.c_margin = 0
        self.set_title(printable(title))
        self.set_creator("sitegen")
        self.set_creation_date(datetime.fromtimestamp(0, UTC))  # So that the bytes repeat.
        self.alias_nb_pages(_PAGES)
        self.add_family(SANS, "", "B")

    def add_family(self, family: str, *styles: str) -> None:
        for style in styles or STYLES:
            self.add_font(family, style, own_font(family, style))

    def set_type(self, size: float, colour: str, bold: bool = False) -> None:
        self.set_font(SANS, "B" * bold, size * POINTS)
        self.set_text_color(colour)

    def prepared(self, text: str) -> str:
        """The text as it can be set next, for which fonts are loaded and shaping is switched."""
        text = "\n".join(map(printable, text.split("\n")))
        special = {each for each in text if not each.isascii()}
        foreign = set(lacking(special))
        self._load_fonts(foreign - self._sought)
        # Shaping is slow, and Latin, Greek and Cyrillic letters do without.
        shaped = any(unicodedata.bidirectional(each) in ("R", "AL", "NSM") for each in special)
        self.set_text_shaping(shaped or bool(foreign - self.lacking))
        return text.translate({ord(each): "□" for each in foreign & self.lacking})

    def sheet(self, sheet: Sheet, scale: float) -> None:
        """Paint a sheet below what is on the page. The caller has made room."""
        left, top = self.l_margin, self.y
        for mark in sheet.marks():
            if isinstance(mark, Text):
                self._label(mark, left, top, scale)
            elif len(mark.vertices):
                with self.drawing_context() as drawing:
                    drawing.add_item(_painted(mark, left, top, scale), False)  # No copy.
        self.set_y(top + sheet.height * scale)

    def footer(self) -> None:
        shaping, base = self.text_shaping, self.h - _MARGIN + 30
        self._label(Text(0, 0, self._foot), self.w - _MARGIN - WIDTH, base, 1)
        self.set_text_shaping(False)
        self.set_type(SIZE, SOFT)
        self.set_x(self.w - _MARGIN - 70)
        self.cell(text=f"{self.page} of {_PAGES}")
        self.text_shaping = shaping  # A paragraph may be under way.

    def _load_fonts(self, wanted: set[str]) -> None:
        self._sought |= wanted
        while wanted and (found := installed_font(wanted)):
            if (path := found[0]) not in self._fallbacks:
                self.add_font(path, fname=path)
                self._fallbacks.append(path)
            wanted -= found[1]
        self.lacking |= wanted
        self.set_fallback_fonts(self._fallbacks, exact_match=False)

    def _label(self, text: Text, left: float, top: float, scale: float) -> None:
        string, size = self.prepared(printable(text.string)), text.size * scale
        self.set_type(size, text.colour, text.bold)
        x = left + text.x * scale - LEAD[text.align] * self.get_string_width(string)
        self.set_xy(x, top + text.y * scale - 0.8 * size)
        self.cell(text=string)


def _painted(shape: Shape, left: float, top: float, scale: float) -> PaintedPath:
    path, pen = PaintedPath(), shape.pen
    style = path.style
    style.auto_close, style.stroke_join_style = False, "round"
    style.fill_color, style.fill_opacity = shape.fill, shape.opacity
    style.stroke_color = pen.colour if pen else None
    if pen:
        style.stroke_width = pen.width * scale
        style.stroke_dash_pattern = tuple(length * scale for length in pen.dash)
        style.stroke_cap_style = "round" if shape.round_ends else "butt"
    points = (shape.vertices * scale + (left, top)).round(2).tolist()
    for code, point in zip(shape.codes.tolist(), points, strict=True):
        if code == CLOSE:
            path.close()
        else:
            (path.move_to if code == MOVE else path.line_to)(*point)
    return path
