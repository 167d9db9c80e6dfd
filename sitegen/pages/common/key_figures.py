"""The few figures that open a long page, each with what to see in this series."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from sitegen.figures.common.figure import Figure
from sitegen.pages.common.views import FigureView, Gallery, Link, LinkedParagraph, SectionView


@dataclass(frozen=True)
class KeyFigure:
    """One of a page's figures, named by its anchor, and what it shows of this series."""

    anchor: str
    reading: str
    for_phone: Callable[[], Figure]


def with_key_figures(
    keys: Iterable[KeyFigure], sections: Sequence[SectionView], phone_gallery: Gallery | None
) -> tuple[list[SectionView], list[SectionView]]:
    """The section that shows these figures first, if there are any, and then the others.

    Both share a figure's file. With a `phone_gallery`, it is also drawn for a narrow screen.
    """
    drawn = {figure.anchor: figure for section in sections for figure in section.figures}
    shown = [(key, _with_phone(drawn[key.anchor], key, phone_gallery)) for key in keys]
    figures = [replace(v, anchor=f"key-{v.anchor}", caption=key.reading) for key, v in shown]
    links = tuple(Link(view.title, f"#{view.anchor}") for _, view in shown)
    onward = LinkedParagraph("These stand again below, among all the figures and tables:", links)
    leading = [SectionView("key-figures", "Key figures", (*figures, onward))] if shown else []
    views = {view.anchor: view for _, view in shown}
    return leading, [_with_views(section, views) for section in sections]


def _with_phone(view: FigureView, key: KeyFigure, gallery: Gallery | None) -> FigureView:
    if gallery is None:
        return view
    phone = gallery.figure(replace(key.for_phone(), anchor=f"{key.anchor}-phone"))
    return replace(view, phone=phone)


def _with_views(section: SectionView, views: Mapping[str, FigureView]) -> SectionView:
    blocks = (views.get(b.anchor, b) if isinstance(b, FigureView) else b for b in section.blocks)
    return replace(section, blocks=tuple(blocks))
