"""Leave a series that is not seasonal as it is, where the settings ask for that."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import neutral, remove
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.grading.grades import seasonality
from sitegen.diagnostics.options import GradeOptions
from sitegen.diagnostics.statistics import statistics_of
from sitegen.review.adjustment.adjusters import Adjuster


@dataclass(frozen=True, eq=False)
class _PassThrough(Adjuster):
    inner: Adjuster

    @cached_property
    def result(self) -> Decomposition:
        return passed_through(self.inner.result)

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> Adjuster:
        return _PassThrough(self.inner.on(first, last, hold, as_span))


def pass_if_not_seasonal(adjuster: Adjuster) -> Adjuster:
    """The contender, or one that leaves the series unchanged on every span."""
    return _PassThrough(adjuster) if should_pass(adjuster.result, adjuster.settings) else adjuster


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
