"""The sections of a series' comparison."""

from collections.abc import Callable, Iterable, Iterator

from sitegen.figures.comparison import comparison
from sitegen.pages import revisions, spans, statistics
from sitegen.pages.outcomes import drawns_of, subject_of
from sitegen.pages.views import Chapter
from sitegen.review.outcomes import Review


def plots(review: Review) -> Iterator[Chapter]:
    if len(drawns := drawns_of(review)) > 1:
        yield from map(Chapter.of, comparison(drawns, subject_of(review)))


# In the page's order. Each yields nothing for a Review that lacks what it shows.
CHAPTERS: tuple[Callable[[Review], Iterable[Chapter]], ...] = (
    plots,
    spans.compared,
    revisions.compared,
    statistics.compared,
)


def chapters(review: Review) -> list[Chapter]:
    return [chapter for write in CHAPTERS for chapter in write(review)]
