"""Diagnose and grade every method of a series."""

from dataclasses import replace

from sitegen.core.adjuster import Adjuster
from sitegen.core.errors import explain
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.stability import sliding_spans
from sitegen.diagnostics.stability.revisions import RevisionOptions
from sitegen.diagnostics.stability.sliding_spans import (
    SpanOptions,
    own_years,
)
from sitegen.review.adjustment.outcomes import Outcome, Review


def assess(review: Review) -> Review:
    """The review with an Assessment of each method that gave a result."""
    first = next((o.adjuster for o in review.outcomes if o.adjuster is not None), None)
    if first is None:
        return review
    asked, common = review.settings.options(RevisionOptions).methods, own_years(first)

    def assessed(outcome: Outcome) -> Outcome:
        if outcome.adjuster is None:
            return outcome
        listed = asked == "all" or (isinstance(asked, tuple) and outcome.method in asked)
        try:
            found = _assessment(outcome.adjuster, common, listed or outcome is review.primary)
        except Exception as error:
            return outcome.failed(f"its diagnostics: {explain(error)}")
        return replace(outcome, assessment=found)

    return replace(review, outcomes=tuple(map(assessed, review.outcomes)))


def _assessment(adjuster: Adjuster, common: int, with_history: bool) -> Assessment:
    """`common` is the length of span, in years, on which the series' methods are compared."""
    settings = adjuster.settings
    if not with_history:
        settings = settings.with_options(RevisionOptions, years=0)
    evidence = Evidence.of(adjuster, settings)
    on_common = evidence
    if common != own_years(adjuster):
        on_common = Evidence.of(adjuster, settings.with_options(SpanOptions, years=common))
    return Assessment.of(evidence, on_common[sliding_spans.DIAGNOSTIC])
