"""The sections of a method's book."""

from collections.abc import Callable, Iterable, Iterator

from sitegen.figures.book.contents import book
from sitegen.figures.common.book_context import BookContext
from sitegen.pages.book import (
    calendar,
    canonical,
    census_checks,
    forecasts,
    model,
    residuals,
    structural,
    working_days,
)
from sitegen.pages.common.views import Chapter


def plots(context: BookContext) -> Iterator[Chapter]:
    return map(Chapter.of, book(context.drawn, context.subject))


# In the book's order. Each yields nothing for a Decomposition that lacks what it shows.
CHAPTERS: tuple[Callable[[BookContext], Iterable[Chapter]], ...] = (
    plots,
    canonical.chapters,
    structural.chapters,
    census_checks.chapters,
    calendar.chapters,
    working_days.chapters,
    model.chapters,
    residuals.chapters,
    forecasts.chapters,
)


def chapters(context: BookContext) -> list[Chapter]:
    return [chapter for write in CHAPTERS for chapter in write(context)]
