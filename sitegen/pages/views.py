"""Records that several pages share."""

from collections.abc import Iterable
from dataclasses import dataclass

from sitegen.figures.figure import Figure, Section
from sitegen.pages.equations import Equation


@dataclass(frozen=True)
class Link:
    label: str
    href: str


@dataclass(frozen=True)
class Table:
    """Cells are text. The first column heads its row; the `numeric` ones are set to the right."""

    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[int, ...] = ()
    note: str = ""

    kind = "table"


@dataclass(frozen=True)
class Facts:
    """A few named values, set side by side."""

    pairs: tuple[tuple[str, str], ...]

    kind = "facts"


# A string is a paragraph.
Block = str | Table | Facts | Equation | Figure


@dataclass(frozen=True)
class Chapter:
    """A section of a page before its figures are drawn. `anchor` is unique in the page."""

    anchor: str
    title: str
    blocks: tuple[Block, ...]

    @classmethod
    def of(cls, section: Section) -> "Chapter":
        return cls(section.anchor, section.title, section.figures)


@dataclass(frozen=True)
class FigureView:
    anchor: str
    title: str
    caption: str
    alt: str
    src: str
    width: int
    height: int

    kind = "figure"


@dataclass(frozen=True)
class SectionView:
    anchor: str
    title: str
    blocks: tuple[str | Table | Facts | Equation | FigureView, ...]

    @property
    def figures(self) -> list[FigureView]:
        return [block for block in self.blocks if isinstance(block, FigureView)]


class Gallery:
    """Draws one page's figures, and keeps their files."""

    def __init__(self, page: str) -> None:
        self._page = page
        self.files: dict[str, bytes] = {}

    def figure(self, figure: Figure) -> FigureView:
        src = f"figures/{self._page}--{figure.anchor}.svg"
        sheet = figure.sheet
        self.files[src] = sheet.svg()
        return FigureView(
            figure.anchor, figure.title, figure.caption, figure.alt, src, sheet.width, sheet.height
        )

    def sections(self, chapters: Iterable[Chapter]) -> list[SectionView]:
        return [
            SectionView(
                chapter.anchor,
                chapter.title,
                tuple(self.figure(b) if isinstance(b, Figure) else b for b in chapter.blocks),
            )
            for chapter in chapters
        ]
