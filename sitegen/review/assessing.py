"""Diagnose and grade every method of a series."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from sitegen.core.errors import explain
from sitegen.core.hold import Hold
from sitegen.diagnostics.assessment import Assessment
from sitegen.diagnostics.breaks import seasonal_break
from sitegen.diagnostics.changes import Absent
from sitegen.diagnostics.grades import grade
from sitegen.diagnostics.options import LEVELS, GradeOptions, RevisionOptions, SpanOptions
from sitegen.diagnostics.spans import SlidingSpans, span_years
from sitegen.diagnostics.statistics import statistics_of
from sitegen.review import refits
from sitegen.review.contenders import Contender
from sitegen.review.outcomes import Outcome, Review

T = TypeVar("T")


def assess(review: Review) -> Review:
    """The review with an Assessment of each method that gave a result."""
    first = next((o.contender for o in review.outcomes if o.contender is not None), None)
    if first is None:
        return review
    asked, common = review.settings.options(RevisionOptions).methods, own_years(first)

    def assessed(outcome: Outcome) -> Outcome:
        if outcome.contender is None:
            return outcome
        listed = asked == "all" or (isinstance(asked, tuple) and outcome.method in asked)
        try:
            found = _assessment(outcome.contender, common, listed or outcome is review.primary)
        except Exception as error:
            return outcome.failed(f"its diagnostics: {explain(error)}")
        return replace(outcome, assessment=found)

    return replace(review, outcomes=tuple(map(assessed, review.outcomes)))


def _assessment(contender: Contender, common: int, with_history: bool) -> Assessment:
    """`common` is the length in years on which the series' methods are compared."""
    whole, settings = contender.result, contender.settings
    revisions, own = settings.options(RevisionOptions), own_years(contender)
    statistics, jump, spans = statistics_of(whole), seasonal_break(whole), spans_of(contender, own)
    history = None
    if with_history and revisions.years:
        history = tried(lambda: refits.history(contender, revisions.years, LEVELS[revisions.refit]))
    return Assessment(
        *(statistics, jump, spans, spans if common == own else spans_of(contender, common)),
        tried(lambda: refits.year_ahead(contender, LEVELS[revisions.year_ahead])),
        history,
        grade(statistics, spans, jump, settings.options(GradeOptions)),
    )


def spans_of(contender: Contender, years: int, hold: Hold | None = None) -> SlidingSpans | Absent:
    options = contender.settings.options(SpanOptions)
    level = hold or LEVELS[options.refit]
    return tried(lambda: refits.spans(contender, years, level, options.threshold))


def own_years(contender: Contender) -> int:
    stated = contender.settings.options(SpanOptions).years
    return span_years(contender.result) if stated == "auto" else stated


def tried(compute: Callable[[], T]) -> T | Absent:
    """A refit that cannot be made costs its diagnostic alone, and the page says why."""
    try:
        return compute()
    except Exception as error:
        return Absent(explain(error))
