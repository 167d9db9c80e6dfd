"""Text, tables and sheets flowed onto A4 pages, and painted by the code that paints the SVG."""

import io
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure as Canvas

from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.marks import Mark, Text, segments
from sitegen.figures.drawing.painting import Painter
from sitegen.figures.drawing.sheet import WIDTH
from sitegen.figures.drawing.style import GRID_LINE, INK, RULE, SOFT
from sitegen.figures.drawing.text import shorten, text_width, wrapped

# The paper's size and margin are in points; all other lengths are in a sheet's pixels.
_PAPER_WIDTH, _PAPER_HEIGHT, _MARGIN = 595.28, 841.89, 50.0
_SCALE = (_PAPER_WIDTH - 2 * _MARGIN) / WIDTH
_HEIGHT = (_PAPER_HEIGHT - 2 * _MARGIN) / _SCALE
_HEADINGS = (26.0, 20.0, 16.0, 13.0)
_BODY, _SMALL, _LEADING, _PADDING = 12.5, 11.0, 1.45, 10.0


@dataclass(frozen=True)
class _Unbreakable:
    """A block of marks that no page break may cut.

    With `keep_with_next` it stays on the same page as the block that follows.
    """

    marks: Sequence[Mark]
    height: float
    keep_with_next: bool = False
    scale: float = 1.0
    opens_page: bool = False
    repeated: "_Unbreakable | None" = None


class Document:
    """A PDF document, built up from headings, paragraphs, figures and tables."""

    def __init__(self, title: str, footer: str) -> None:
        self._title, self._footer = title, footer
        self._pieces: list[_Unbreakable] = []

    def heading(self, text: str, level: int) -> None:
        """Add a heading. Levels run from 0, which opens a page, to 3."""
        self._pieces.append(_Unbreakable((), 14, keep_with_next=True, opens_page=level == 0))
        self._lines(text, _HEADINGS[level], INK, bold=True, keep_with_next=True)

    def paragraph(self, text: str, small: bool = False, keep_with_next: bool = False) -> None:
        """Add a paragraph. With `keep_with_next` it stays on the same page as what follows."""
        self._lines(
            text, _SMALL if small else _BODY, SOFT if small else INK, keep_with_next=keep_with_next
        )

    def figure(self, figure: Figure) -> None:
        sheet = figure.sheet
        scale = min(1, WIDTH / sheet.width, 0.8 * _HEIGHT / sheet.height)
        self.heading(figure.title, 3)
        self._pieces.append(
            _Unbreakable(list(sheet.marks()), sheet.height * scale + 4, True, scale)
        )
        self.paragraph(figure.caption, small=True)

    def table(
        self, columns: Sequence[str], rows: Sequence[Sequence[str]], numeric: Collection[int]
    ) -> None:
        """Add a table.

        A row of one cell heads a group. The headings come again on each page.
        """
        size, widths = _column_widths(columns, [row for row in rows if len(row) == len(columns)])
        head = _row(columns, widths, size, numeric, None)
        self._pieces.append(head)
        for row in rows:
            group = len(row) == 1 < len(columns)
            self._pieces.append(
                _row(row, [WIDTH], size, (), None)
                if group
                else _row(row, widths, size, numeric, head)
            )
        self._pieces.append(_Unbreakable((), 10))

    def pdf(self) -> bytes:
        """The PDF file, with embedded fonts and no date, so that its bytes are reproducible."""
        out, pages = io.BytesIO(), list(_paginated(self._pieces))
        about = {"Title": self._title, "Creator": "sitegen", "CreationDate": None}
        with matplotlib.rc_context(), warnings.catch_warnings():
            matplotlib.rcdefaults()
            matplotlib.rcParams["pdf.fonttype"] = 42
            warnings.filterwarnings("ignore", "Glyph .* missing")  # The caller asks `lacking`.
            with PdfPages(out, metadata=about) as file:
                for number, page in enumerate(pages, 1):
                    canvas = Canvas(figsize=(_PAPER_WIDTH / 72, _PAPER_HEIGHT / 72))
                    canvas.add_artist(_Page([*page, self._foot(number, len(pages))]))
                    file.savefig(canvas)
        return out.getvalue()

    def characters(self) -> set[str]:
        marks = (mark for piece in self._pieces for mark in piece.marks)
        return set("".join(mark.string for mark in marks if isinstance(mark, Text)))

    def _lines(
        self, text: str, size: float, colour: str, bold: bool = False, keep_with_next: bool = False
    ) -> None:
        lines = wrapped(text, WIDTH, size, bold)
        for place, line in enumerate(lines, 1):
            mark = Text(0, size, line, "left", size, colour, bold)
            height = size * _LEADING + 6 * (place == len(lines))
            self._pieces.append(
                _Unbreakable([mark], height, keep_with_next or place == 1 < len(lines))
            )

    def _foot(self, number: int, count: int) -> tuple[float, _Unbreakable]:
        left = Text(0, 0, shorten(self._footer, WIDTH - 90, _SMALL))
        return _HEIGHT + 30, _Unbreakable(
            [left, Text(WIDTH, 0, f"{number} of {count}", "right")], 0
        )


class _Page(Artist):
    """A matplotlib artist that paints one page's blocks."""

    def __init__(self, placed: Sequence[tuple[float, _Unbreakable]]) -> None:
        super().__init__()
        self._placed = placed

    def draw(self, renderer: RendererBase) -> None:
        for down, piece in self._placed:
            top = _PAPER_HEIGHT - _MARGIN - down * _SCALE
            Painter(renderer, _MARGIN, top, _SCALE * piece.scale).paint(piece.marks)


def _paginated(pieces: Sequence[_Unbreakable]) -> Iterator[list[tuple[float, _Unbreakable]]]:
    needs = [piece.height for piece in pieces]
    for at in reversed(range(len(pieces) - 1)):
        if pieces[at].keep_with_next and needs[at] + needs[at + 1] <= _HEIGHT:
            needs[at] += needs[at + 1]
    page: list[tuple[float, _Unbreakable]] = []
    down = 0.0
    for piece, need in zip(pieces, needs, strict=True):
        if page and (piece.opens_page or (piece.marks and down + need > _HEIGHT)):
            yield page
            page = [(0.0, piece.repeated)] if piece.repeated else []
            down = piece.repeated.height if piece.repeated else 0.0
        page.append((down, piece))
        down += piece.height
    yield page


def _column_widths(
    columns: Sequence[str], rows: Sequence[Sequence[str]]
) -> tuple[float, list[float]]:
    """The font size and the column widths of a table.

    The type shrinks until no word is cut, and the room left goes to the longest cells.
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

    least, wanted = np.array(widest(True)) + 1, np.array(widest(False)) + 1
    if (shrink := WIDTH / least.sum()) <= 1:
        return _SMALL * max(shrink, 0.5), (least * shrink).tolist()
    spare = wanted - least
    share = min(1.0, (WIDTH - least.sum()) / max(spare.sum(), 1))
    return _SMALL, (least + share * spare).tolist()


def _row(
    cells: Sequence[str],
    widths: Sequence[float],
    size: float,
    numeric: Collection[int],
    head: _Unbreakable | None,
) -> _Unbreakable:
    """One row of a table. Without a `head` to repeat, it is itself a heading row."""
    bold, padding = head is None, _PADDING * size / _SMALL
    marks: list[Mark] = []
    left, count = 0.0, 1
    for column, (cell, width) in enumerate(zip(cells, widths, strict=False)):
        lines, right = wrapped(cell, width - padding, size, bold), column in numeric
        x = left + width - padding if right else left
        for k, line in enumerate(lines):
            y = size * (1.2 + 1.3 * k)
            marks.append(Text(x, y, line, "right" if right else "left", size, INK, bold))
        left, count = left + width, max(count, len(lines))
    height = size * (1.3 * count + 0.5)
    marks.append(segments(0, height, left - padding, height, RULE if bold else GRID_LINE))
    return _Unbreakable(marks, height, keep_with_next=bold, repeated=head)
