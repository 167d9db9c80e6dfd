"""Records that several pages share."""

from collections.abc import Iterable
from dataclasses import dataclass

from sitegen.figures.figure import Figure, Section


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


@dataclass(frozen=True)
class FigureView:
    anchor: str
    title: str
    caption: str
    alt: str
    src: str
    width: int
    height: int


@dataclass(frozen=True)
class SectionView:
    anchor: str
    title: str
    figures: tuple[FigureView, ...] = ()
    paragraphs: tuple[str, ...] = ()
    tables: tuple[Table, ...] = ()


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

    def sections(self, sections: Iterable[Section]) -> list[SectionView]:
        return [
            SectionView(section.anchor, section.title, tuple(map(self.figure, section.figures)))
            for section in sections
        ]
