"""The adjusters that run a registered method."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from sitegen.core.adjuster import Adjuster
from sitegen.core.closures import closures_as_gaps
from sitegen.core.config.frozen import FrozenMethod
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.diagnostics.stability.sliding_spans import as_census_holds
from sitegen.methods.prior_factors import prior_adjusted
from sitegen.regarima.model import Model
from sitegen.review.adjustment.decomposing import finished, fit
from sitegen.review.adjustment.frozen_factors import with_projected_factors
from sitegen.review.adjustment.notices import floored
from sitegen.review.adjustment.preparation import PreparedSeries

_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class MethodAdjuster(Adjuster):
    """A registered method, applied to a prepared series.

    `settings` may differ from the prepared ones in the methods' options.
    """

    prepared: PreparedSeries
    method: str
    settings: Settings
    previous: Decomposition | None = None
    frozen: FrozenMethod | None = None
    wants_outliers: bool = field(default=True, kw_only=True)

    @cached_property
    def result(self) -> Decomposition:
        return self._fitted()

    def _fitted(self) -> Decomposition:
        given = self.prepared, self.method, self.previous, self.settings, self.frozen
        run = partial(fit, *given, wants_outliers=self.wants_outliers)
        if self.frozen is None or self.prepared.frozen is None:
            return run(False)
        if self.settings.policy.arima == "held":
            return run(True)
        if self.prepared.frozen[1] == self.prepared.series.end:
            # Where nothing has changed, an optimizer that started again would only drift.
            year = slice(self.prepared.series.frequency)
            kept, was = run(True), np.array(self.frozen.seasonal_ahead[year])
            if np.abs(kept.seasonal_ahead[year] - was).max() <= _ROUNDING * np.abs(was).max():
                return kept
        return run(False)

    def on(
        self, first: Period, last: Period, hold: Hold, as_span: bool = False
    ) -> "MethodAdjuster":
        previous = as_census_holds(self.result, hold) if as_span else self.result
        prepared = self.prepared.between(first, last, hold)
        return MethodAdjuster(
            prepared, self.method, self.settings, previous, wants_outliers=as_span
        )

    def vintages(self, steps: Sequence[tuple[Period, Hold]]) -> list[Decomposition]:
        """All the models are fitted first, since each kind of work runs faster without a break."""
        if self.result.extra(Model) is not None:
            start, vintage = self.result.start, self.prepared
            for end, hold in steps:
                earlier = self.prepared if hold is Hold.NOTHING else vintage
                vintage = earlier.between(start, end, hold)
                _ = vintage.model
        return super().vintages(steps)


@dataclass(frozen=True, eq=False)
class FrozenFactorsAdjuster(MethodAdjuster):
    """An adjustment by the factors of `then`, the frozen run, and by those that it projected."""

    then: MethodAdjuster | None = None

    @cached_property
    def result(self) -> Decomposition:
        assert self.then is not None and self.frozen is not None
        now, then = self._fitted(), self.then.result
        if self.prepared.priors is None:
            result = with_projected_factors(now, then, self.frozen)
            return floored(result) if self.settings.negatives == "zero" else result
        now, then = (closures_as_gaps(prior_adjusted(each)) for each in (now, then))
        return finished(with_projected_factors(now, then, self.frozen), self.prepared)
