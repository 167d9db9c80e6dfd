"""The sections of a method's book."""

from collections.abc import Callable, Iterable, Iterator

from sitegen.figures.book.contents import book
from sitegen.figures.book.prior_factors import prior_factors
from sitegen.figures.common.book_context import BookContext
from sitegen.methods.prior_factors import PriorEffects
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


def priors(context: BookContext) -> Iterator[Chapter]:
    if effects := context.drawn.decomposition.extra(PriorEffects):
        yield Chapter("prior-factors", "Prior factors", (prior_factors(context, effects),))


def plots(context: BookContext) -> Iterator[Chapter]:
    return map(Chapter.of, book(context.drawn, context.subject))


# In the book's order. Each yields nothing for a Decomposition that lacks what it shows.
CHAPTERS: tuple[Callable[[BookContext], Iterable[Chapter]], ...] = (
    priors,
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
