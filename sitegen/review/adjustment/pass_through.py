"""Leave a series that is not seasonal as it is, where the settings ask for that."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.adjuster import Adjuster
from sitegen.core.closures import closures_as_gaps
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import neutral, remove
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.statistics.seasonality import SeasonalityLimits, is_seasonal
from sitegen.methods.prior_factors import prior_adjusted


@dataclass(frozen=True, eq=False)
class _PassThrough(Adjuster):
    """An adjuster that leaves the series unchanged on every span."""

    inner: Adjuster

    @cached_property
    def result(self) -> Decomposition:
        return passed_through(self.inner.result)

    @property
    def sources(self) -> tuple[Adjuster, ...]:
        return (self.inner,)

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> Adjuster:
        return _PassThrough(self.inner.on(first, last, hold, as_span))


def pass_if_not_seasonal(adjuster: Adjuster) -> Adjuster:
    """The adjuster, or one that leaves the series unchanged if the settings ask for that."""
    return _PassThrough(adjuster) if should_pass(adjuster.result, adjuster.settings) else adjuster


def should_pass(d: Decomposition, settings: Settings) -> bool:
    asked = settings.options(SeasonalityLimits).not_seasonal == "pass"
    return asked and not is_seasonal(Evidence(closures_as_gaps(prior_adjusted(d)), settings))


def passed_through(d: Decomposition) -> Decomposition:
    """The adjusted series is the original. The method's trend stays."""
    whole, ahead = (np.full(count, neutral(d.mode)) for count in (len(d), len(d.seasonal_ahead)))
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
