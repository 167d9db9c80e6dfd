"""The sections of a series' comparison."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from sitegen.figures.comparison.contents import comparison
from sitegen.pages.common.outcomes import drawns_of, subject_of
from sitegen.pages.common.views import Chapter
from sitegen.pages.comparison import aggregates, forcing, option_study, variants
from sitegen.pages.diagnostics import revision_policies, revisions, sliding_spans, statistics
from sitegen.review.adjustment.outcomes import Review


def plots(review: Review) -> Iterator[Chapter]:
    if len(drawns := drawns_of(review)) > 1:
        yield from map(Chapter.of, comparison(drawns, subject_of(review)))


def in_brief(review: Review) -> Iterator[Chapter]:
    """The page is long, so its conclusions come first."""
    if blocks := (*aggregates.in_brief(review), *option_study.in_brief(review)):
        yield Chapter("advice", "Advice in brief", blocks)


def decisions(review: Review) -> Iterator[Chapter]:
    found = [
        *aggregates.chapters(review),
        *forcing.chapters(review),
        *option_study.chapters(review),
    ]
    for place, chapter in enumerate(found):
        yield chapter if place else replace(chapter, part="Decisions")


# In the page's order. Each yields nothing for a Review that lacks what it shows.
CHAPTERS: tuple[Callable[[Review], Iterable[Chapter]], ...] = (
    in_brief,
    variants.chapters,
    variants.published,
    plots,
    sliding_spans.compared,
    revisions.compared,
    revision_policies.compared,
    statistics.compared,
    decisions,
)


def chapters(review: Review) -> list[Chapter]:
    return [chapter for write in CHAPTERS for chapter in write(review)]
