"""Leave a series that is not seasonal as it is, where the settings ask for that."""

from dataclasses import replace

import numpy as np

from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.scale import neutral, remove
from sitegen.core.settings import Settings
from sitegen.diagnostics.grades import seasonality
from sitegen.diagnostics.options import GradeOptions
from sitegen.diagnostics.parts import original_filled
from sitegen.diagnostics.statistics import statistics_of
from sitegen.review.outcomes import Review


def with_passing(review: Review) -> Review:
    """The primary decides for every method. Any diagnostics stay those of the adjustments."""
    primary = review.primary.decomposition
    if primary is None or not should_pass(primary, review.settings):
        return review
    outcomes = tuple(
        replace(o, decomposition=passed_through(o.decomposition)) if o.decomposition else o
        for o in review.outcomes
    )
    return replace(review, outcomes=outcomes)


def should_pass(d: Decomposition, settings: Settings) -> bool:
    limits = settings.options(GradeOptions)
    return (
        limits.not_seasonal == "pass"
        and seasonality(statistics_of(d), limits).result == "not seasonal"
    )


def passed_through(d: Decomposition) -> Decomposition:
    """The adjusted series is the original. The method's trend stays."""
    whole, ahead = (np.full(count, neutral(d.mode)) for count in (len(d), d.frequency))
    reason = (
        'The series shows no seasonality, and grades.not_seasonal is "pass". Any diagnostics are '
        "those of the adjustment that was set aside."
    )
    return replace(
        d,
        adjusted=d.original,
        seasonal=whole,
        calendar=whole,
        irregular=remove(original_filled(d), d.trend, d.mode),
        seasonal_ahead=ahead,
        calendar_ahead=ahead,
        intervals=(),
        choices=(Choice("Adjustment", "none", reason, notice=True),),
        extras=(),
    )
