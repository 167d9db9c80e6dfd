"""Diagnose and grade every method of a series."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TypeVar

from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import explain
from sitegen.core.settings import Settings
from sitegen.diagnostics.assessment import Assessment
from sitegen.diagnostics.breaks import seasonal_break
from sitegen.diagnostics.changes import Absent
from sitegen.diagnostics.grades import grade
from sitegen.diagnostics.options import LEVELS, GradeOptions, RevisionOptions, SpanOptions
from sitegen.diagnostics.spans import SlidingSpans, span_years
from sitegen.diagnostics.statistics import statistics_of
from sitegen.review.outcomes import Outcome, Review
from sitegen.review.refits import Refits

T = TypeVar("T")


def assess(review: Review) -> Review:
    """The review with an Assessment of each method that gave a result."""
    first = next((o.decomposition for o in review.outcomes if o.decomposition is not None), None)
    if first is None:
        return review
    refits_of, common = cache(Refits), _years(first, review.settings)

    def assessed(outcome: Outcome) -> Outcome:
        if outcome.decomposition is None or outcome.prepared is None:
            return outcome
        asked = review.settings.options(RevisionOptions).methods
        listed = asked == "all" or (isinstance(asked, tuple) and outcome.method in asked)
        whole, refits = outcome.decomposition, refits_of(outcome.prepared)
        try:
            found = assess_one(
                whole,
                refits,
                outcome.prepared.settings,
                common,
                listed or outcome is review.primary,
            )
        except Exception as error:
            return outcome.failed(f"its diagnostics: {explain(error)}")
        return replace(outcome, assessment=found)

    return replace(review, outcomes=tuple(map(assessed, review.outcomes)))


def assess_one(
    whole: Decomposition, refits: Refits, settings: Settings, common: int, with_history: bool
) -> Assessment:
    """`common` is the length in years on which the series' methods are compared."""
    options, revisions = settings.options(SpanOptions), settings.options(RevisionOptions)

    @cache
    def spans(years: int) -> SlidingSpans | Absent:
        return _tried(lambda: refits.spans(whole, years, LEVELS[options.refit], options.threshold))

    statistics, jump, own = statistics_of(whole), seasonal_break(whole), _years(whole, settings)
    history = None
    if with_history and revisions.years:
        history = _tried(lambda: refits.history(whole, revisions.years, LEVELS[revisions.refit]))
    return Assessment(
        *(statistics, jump, spans(own), spans(common)),
        _tried(lambda: refits.year_ahead(whole, LEVELS[revisions.year_ahead])),
        history,
        grade(statistics, spans(own), jump, settings.options(GradeOptions)),
    )


def _years(whole: Decomposition, settings: Settings) -> int:
    stated = settings.options(SpanOptions).years
    return span_years(whole) if stated == "auto" else stated


def _tried(compute: Callable[[], T]) -> T | Absent:
    """A refit that cannot be made costs its diagnostic alone, and the page says why."""
    try:
        return compute()
    except Exception as error:
        return Absent(explain(error))
