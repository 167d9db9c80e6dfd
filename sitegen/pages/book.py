"""The sections of a method's book."""

from collections.abc import Callable, Iterable, Iterator

from sitegen.figures.book import book
from sitegen.figures.study import Study
from sitegen.pages import calendar, canonical, census, model, predictions, residuals, structural
from sitegen.pages.views import Chapter


def plots(study: Study) -> Iterator[Chapter]:
    return map(Chapter.of, book(study.drawn, study.subject))


# In the book's order. Each yields nothing for a Decomposition that lacks what it shows.
CHAPTERS: tuple[Callable[[Study], Iterable[Chapter]], ...] = (
    plots,
    canonical.chapters,
    structural.chapters,
    census.chapters,
    calendar.chapters,
    model.chapters,
    residuals.chapters,
    predictions.chapters,
)


def chapters(study: Study) -> list[Chapter]:
    return [chapter for write in CHAPTERS for chapter in write(study)]
