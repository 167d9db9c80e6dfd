"""The records that pass between the pages and the figures."""

from dataclasses import dataclass

from sitegen.core.decomposition import Decomposition
from sitegen.figures.drawing.sheet import Sheet
from sitegen.figures.drawing.style import Pen


@dataclass(frozen=True)
class Figure:
    """A drawn sheet with its title, caption and alternative text.

    `anchor` is unique in its page and stays the same from release to release.
    """

    anchor: str
    title: str
    caption: str
    alt: str
    sheet: Sheet


@dataclass(frozen=True)
class Section:
    """A titled group of figures."""

    anchor: str
    title: str
    figures: tuple[Figure, ...]


@dataclass(frozen=True)
class Subject:
    """The series that is shown. `units` may be empty."""

    title: str
    units: str


@dataclass(frozen=True)
class StyledMethod:
    """A decomposition with the label and pen of its method, and the `name` in its files' names."""

    decomposition: Decomposition
    label: str
    pen: Pen
    name: str = ""
