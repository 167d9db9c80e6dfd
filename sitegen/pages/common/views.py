"""Records that several pages share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sitegen.figures.common.figure import Figure, Section
from sitegen.figures.drawing.svg import Drawing, to_svgs
from sitegen.pages.common.equations import Equation

# Stands before a value that is out of range; the macro `cell` writes the same sign.
OUT_OF_RANGE = "†"


@dataclass(frozen=True)
class Link:
    """A hyperlink."""

    label: str
    href: str


@dataclass(frozen=True)
class Cell:
    """A cell with more than its text: small print, a link, the look of a grade, or a mark."""

    text: str
    small: str = ""
    href: str = ""
    grade: bool = False
    mark: str = ""
    out_of_range: bool = False


Row = tuple[str | Cell, ...]
TableStyle = Literal["plain", "whole", "dense", "dense wide", "trials", "hashes"]


@dataclass(frozen=True)
class Table:
    """A table on a page.

    The first column heads its row; the `numeric` ones are set to the right.

    A row of one cell heads a group. A "plain" table scrolls when it is long, a "whole" one does
    not, and a "dense" one has many narrow columns, whose names each group repeats. A "wide" one has
    a column a method. Tables of "trials" share their columns' widths.
    """

    caption: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    numeric: tuple[int, ...] = ()
    note: str = ""
    style: TableStyle = "plain"

    kind = "table"


@dataclass(frozen=True)
class Facts:
    """A few named values, set side by side."""

    pairs: tuple[tuple[str, str], ...]

    kind = "facts"


@dataclass(frozen=True)
class Notice:
    """A paragraph that readers must not miss."""

    text: str

    kind = "notice"


@dataclass(frozen=True)
class LinkedParagraph:
    """A paragraph that ends in links."""

    text: str
    links: tuple[Link, ...]

    kind = "pointer"


@dataclass(frozen=True)
class Listing:
    """Lines to copy, such as those of a configuration."""

    lines: tuple[str, ...]

    kind = "listing"


@dataclass(frozen=True)
class BorrowedFigure:
    """A figure whose file another `page` of the same series writes."""

    page: str
    figure: Figure


# A string is a paragraph.
Written = str | Table | Facts | Equation | Notice | LinkedParagraph | Listing
Block = Written | Figure | BorrowedFigure


@dataclass(frozen=True)
class Chapter:
    """A section of a page before its figures are drawn. `anchor` is unique in the page.

    `part` names a group of chapters that begins with this one.
    """

    anchor: str
    title: str
    blocks: tuple[Block, ...]
    part: str = ""

    @classmethod
    def of(cls, section: Section) -> "Chapter":
        return cls(section.anchor, section.title, section.figures)


@dataclass(frozen=True)
class FigureView:
    """A drawn figure as a template shows it: its texts, and its file's address and size.

    `phone` is the same figure drawn for a narrow screen.
    """

    anchor: str
    title: str
    caption: str
    alt: str
    src: str
    width: int
    height: int
    phone: "FigureView | None" = None

    kind = "figure"


@dataclass(frozen=True)
class SectionView:
    """A chapter whose figures have been drawn, as a template shows it."""

    anchor: str
    title: str
    blocks: tuple[Written | FigureView, ...]
    part: str = ""

    @property
    def figures(self) -> list[FigureView]:
        return [block for block in self.blocks if isinstance(block, FigureView)]

    @property
    def anchors(self) -> list[str]:
        return [self.anchor, *(figure.anchor for figure in self.figures)]


class Gallery:
    """The figures of one page: it gives each a view, and then writes all their files."""

    def __init__(self, page: str) -> None:
        self._page = page
        self._drawings: dict[str, Drawing] = {}

    def files(self) -> dict[str, bytes]:
        return dict(zip(self._drawings, to_svgs(self._drawings.values()), strict=True))

    def figure(self, figure: Figure) -> FigureView:
        view = _view(figure, self._page)
        self._drawings[view.src] = figure.sheet.drawing()
        return view

    def sections(self, chapters: Iterable[Chapter]) -> list[SectionView]:
        return [
            SectionView(c.anchor, c.title, tuple(map(self._block, c.blocks)), c.part)
            for c in chapters
        ]

    def _block(self, block: Block) -> Written | FigureView:
        if isinstance(block, BorrowedFigure):
            return _view(block.figure, block.page)
        return self.figure(block) if isinstance(block, Figure) else block


def _view(figure: Figure, page: str) -> FigureView:
    src, sheet = f"figures/{page}--{figure.anchor}.svg", figure.sheet
    return FigureView(
        figure.anchor, figure.title, figure.caption, figure.alt, src, sheet.width, sheet.height
    )
