"""Headings, paragraphs, figures, tables and notes, which fpdf2 flows onto pages."""

from collections.abc import Sequence

import numpy as np
from fpdf import FontFace

from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.sheet import WIDTH
from sitegen.figures.drawing.style import INK, MUTED, SOFT
from sitegen.figures.drawing.text import printable, text_width, wrapped
from sitegen.figures.pdf import notes
from sitegen.figures.pdf.paper import BODY, LEADING, MONO, SANS, Paper

_HEADINGS = (26.0, 20.0, 16.0, 13.0, 11.5)
_SMALL, _PADDING = 11.0, 10.0
# A row cannot be taller than a page, so one of more lines goes on in the next.
_ROW_LINES = 25


class Document:
    """A PDF document. A heading waits for the next block, and goes on the same page."""

    def __init__(self, title: str, footer: str) -> None:
        self._paper = Paper(title, footer)
        self._waiting: list[tuple[str, int]] = []

    @property
    def lacking(self) -> str:
        """The characters that no installed font has."""
        return "".join(sorted(self._paper.lacking))

    def heading(self, text: str, level: int) -> None:
        """Add a heading. Levels run from 0, which opens a page, to 4."""
        if level == 0:
            self._make_room(0)
            self._paper.add_page()
        self._waiting.append((text, level))

    def paragraph(self, text: str, small: bool = False) -> None:
        if text:
            self._make_room(2 * BODY * LEADING)
            self._lines(text, _SMALL if small else BODY, SOFT if small else INK)

    def figure(self, figure: Figure) -> None:
        sheet = figure.sheet
        scale = min(1, WIDTH / sheet.width, 0.8 * self._paper.eph / sheet.height)
        self.heading(figure.title, 3)
        self._make_room(sheet.height * scale + 4 + _height(figure.caption, _SMALL))
        self._paper.sheet(sheet, scale)
        self._paper.ln(4)
        self._lines(figure.caption, _SMALL, SOFT)

    def table(
        self, columns: Sequence[str], rows: Sequence[Sequence[str]], aligns: Sequence[str]
    ) -> None:
        """Add a table. A row of one cell heads a group. The headings come again on each page."""
        size, widths = _column_widths(columns, [row for row in rows if len(row) == len(columns)])
        self._make_room(10 * size)
        paper, bold = self._paper, FontFace(emphasis="B")
        paper.set_type(size, INK)
        paper.set_draw_color(MUTED)
        paper.set_line_width(0.4)
        every = [part for row in (columns, *rows) for part in _short_rows(row, widths, size)]
        with paper.table(
            width=min(sum(widths), paper.epw),
            col_widths=widths,
            align="LEFT",
            text_align=aligns,
            v_align="TOP",
            borders_layout="HORIZONTAL_LINES",
            line_height=1.3 * size,
            padding=(size / 4, _PADDING * size / _SMALL, size / 4, 0),
        ) as table:
            for cells in every:
                if len(cells) == 1 < len(columns):
                    table.row().cell(paper.prepared(cells[0]), style=bold, colspan=len(columns))
                else:
                    table.row([paper.prepared(cell) for cell in cells])
            paper.prepared("".join(cell for cells in every for cell in cells))  # Shaping, for all.
        paper.ln(10)

    def notes(self, html: str) -> None:
        """Add cleaned HTML, once."""
        self._paper.add_family(SANS, "I", "BI")
        self._paper.add_family(MONO)
        for block in notes.blocks(html):
            if block.element.tag == "table":
                self.table(*notes.table(block.element))
            elif (level := notes.heading_level(block)) is not None:
                self.heading("".join(block.element.itertext()), 3 + (level > 0))
            else:
                self._make_room(2 * BODY * LEADING)
                notes.write(self._paper, block)

    def pdf(self) -> bytes:
        self._make_room(0)
        return bytes(self._paper.output())

    def _make_room(self, height: float) -> None:
        """Set the waiting headings, on a new page unless this much fits below them."""
        height += sum(14 + _height(text, _HEADINGS[level], True) for text, level in self._waiting)
        if height and self._paper.y > self._paper.t_margin and self._paper.will_page_break(height):
            self._paper.add_page()
        for text, level in self._waiting:
            self._paper.ln(14)
            if level < 3:
                self._paper.start_section(printable(text), min(level, 1))
            self._lines(text, _HEADINGS[level], INK, bold=True)
        self._waiting.clear()

    def _lines(self, text: str, size: float, colour: str, bold: bool = False) -> None:
        self._paper.set_type(size, colour, bold)
        self._paper.multi_cell(0, size * LEADING, self._paper.prepared(text), align="L")
        self._paper.ln(6)


def _height(text: str, size: float, bold: bool = False) -> float:
    return len(wrapped(text, WIDTH, size, bold)) * size * LEADING + 6


def _column_widths(
    columns: Sequence[str], rows: Sequence[Sequence[str]]
) -> tuple[float, list[float]]:
    """The font size and the column widths of a table.

    The type shrinks until no ordinary word is cut, and the room left goes to the longest cells.
    """

    def widest(by_word: bool) -> list[float]:
        return [
            _PADDING
            + max(
                text_width(part, _SMALL, bold=place == 0)
                for place, cell in enumerate(cells)
                for part in cell.split(" " if by_word else "\n")
            )
            for cells in zip(columns, *rows, strict=True)
        ]

    least, wanted = np.minimum(widest(True), WIDTH / 3) + 3, np.array(widest(False)) + 3
    if (shrink := WIDTH / least.sum()) <= 1:
        return _SMALL * shrink, (least * shrink).tolist()
    spare = np.maximum(wanted - least, 0)
    share = min(1.0, (WIDTH - least.sum()) / max(spare.sum(), 1))
    return _SMALL, (least + share * spare).tolist()


def _short_rows(row: Sequence[str], widths: Sequence[float], size: float) -> list[Sequence[str]]:
    room = (width - _PADDING * size / _SMALL for width in widths)
    cells = [wrapped(cell, width, size, True) for cell, width in zip(row, room, strict=False)]
    if (count := max(map(len, cells))) <= _ROW_LINES or len(row) < len(widths):
        return [row]
    firsts = range(0, count, _ROW_LINES)
    return [["\n".join(lines[k : k + _ROW_LINES]) for lines in cells] for k in firsts]
