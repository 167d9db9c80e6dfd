"""The revisions of one method for its book, and of all for the comparison."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.hold import Hold
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.stability.revisions import RevisionHistory, YearAheadRevisions
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.diagnostics import revisions as figures
from sitegen.pages.common.outcomes import assessed, drawn_of, subject_of
from sitegen.pages.common.views import (
    Block,
    BorrowedFigure,
    Chapter,
    Facts,
    Link,
    LinkedParagraph,
    Notice,
    Table,
)
from sitegen.pages.common.wording import decimals_for, number
from sitegen.pages.diagnostics.sliding_spans import scale_free
from sitegen.review.adjustment.outcomes import Review


def blocks(context: BookContext, assessment: Assessment) -> Iterator[Block]:
    history, ahead = assessment.history, assessment.year_ahead
    if history is None:
        yield (
            "First estimates were not replayed for this method. That takes a refit for every "
            "period, and is done for the methods in revisions.methods, over revisions.years."
        )
    elif isinstance(history, NotComputed):
        yield Notice(f"The revisions of first estimates were not computed: {history.reason}")
    else:
        yield from _introduction(context, history)
        yield figures.revisions(context, history)
    if isinstance(ahead, NotComputed):
        yield Notice(f"The year-ahead revisions were not computed: {ahead.reason}")
    else:
        yield _year_ahead(context, ahead)


def compared(review: Review) -> Iterator[Chapter]:
    """The primary's history, as its book draws it."""
    primary, drawn = review.primary, drawn_of(review.primary)
    if drawn is None or primary.assessment is None or primary.assessment.history is None:
        return
    context, history = BookContext(drawn, subject_of(review)), primary.assessment.history
    if isinstance(history, NotComputed):
        parts: list[Block] = [Notice(f"Revisions were not computed: {history.reason}")]
    else:
        figure = BorrowedFigure(primary.method, figures.revisions(context, history))
        parts = [*_introduction(context, history), figure]
    links = tuple(
        Link(outcome.title, f"{outcome.method}.html#revisions")
        for outcome, found in assessed(review)
        if outcome is not primary and isinstance(found.history, RevisionHistory)
    )
    if links:
        parts.append(LinkedParagraph("The same figure for other methods:", links))
    yield Chapter("revisions", f"Revisions of {primary.title}", tuple(parts))


def _introduction(context: BookContext, history: RevisionHistory) -> Iterator[Block]:
    afresh = " What is held was chosen afresh each year." * (history.hold is not Hold.NOTHING)
    yield (
        f"Each {context.season} from {history.start} to {history.end} was adjusted again with no "
        f"later data. Refit level: {history.hold.value}.{afresh}"
    )
    yield from scale_free(history.percent)
    count = np.count_nonzero(np.isfinite(history.change_revisions))
    yield Facts(
        (
            ("Mean absolute revision of the level", f"{number(history.mean_level_revision, 2)}%"),
            ("Of the change", f"{number(history.mean_change_revision, 2)} points"),
            ("Changes that reversed direction", f"{history.reversals} of {count}"),
        )
    )


def _year_ahead(context: BookContext, ahead: YearAheadRevisions) -> Table:
    decimals = decimals_for(max(ahead.levels), 3)
    rows = tuple(
        (f"{k} year{'s' * (k > 1)}", number(level, decimals), number(change, 2))
        for k, (level, change) in enumerate(zip(ahead.levels, ahead.changes, strict=True), 1)
    )
    columns = (
        "Later data, k",
        f"Levels, D(k) ({data_units(context.subject)})",
        "Changes, C(k) (percentage points)",
    )
    note = (
        f"The year from {ahead.start} is adjusted with factors projected from the data before it, "
        "and again with k more years. The table gives the mean absolute revisions (Hillmer, Bell "
        f"and Tiao 1983). Refit level: {ahead.hold.value}."
    )
    return Table("Revisions of year-ahead estimates", columns, rows, (1, 2), note)
