"""The figures that a release publishes, where `revise` limits how far back it revises."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.revision_policies import Horizon
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Series, Timeline
from sitegen.diagnostics.comparison.release_changes import period_changes
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.studies.forcing import FORCED, further_columns

RELEASED = "released"


@dataclass(frozen=True, eq=False)
class ReleasedFigures(Timeline):
    """Today's `estimates`, and the `values` to publish: the earlier release's before `horizon`."""

    start: Period
    estimates: Array
    values: Array
    horizon: Period

    def __len__(self) -> int:
        return len(self.values)

    @property
    def percent(self) -> bool:
        """Whether changes can be given in percent."""
        return not ((self.values <= 0).any() or (self.estimates <= 0).any())

    @property
    def changes(self) -> tuple[Array, Array]:
        """On the period before: as released, and as estimated today."""
        return period_changes(self.values, self.percent), period_changes(
            self.estimates, self.percent
        )

    @property
    def distances(self) -> Array:
        """Released less estimated, in percent or else in the data's units."""
        return (self.values - self.estimates) * (100 / self.estimates if self.percent else 1)

    @property
    def step(self) -> float:
        """What joining old figures to new ones adds to the change at the horizon, or NaN."""
        if not self.start < self.horizon <= self.end:
            return np.nan
        released, estimated = self.changes
        return float((released - estimated)[self.horizon - self.start])


def first_revised(revise: Horizon, earlier_end: Period, end: Period) -> Period | None:
    """The first period that takes today's estimate; None if all do. A new period always does."""
    if revise == "all":
        return None
    if revise == "year":
        return min(Period(end.year, 1, end.frequency), earlier_end + 1)
    last = min(earlier_end, end)
    return last + (1 - min(revise, last.ordinal))


def released_figures(today: Series, earlier: Series | None, revise: Horizon) -> ReleasedFigures:
    """A period for which the earlier release had no figure takes today's."""
    values, horizon = today.values, today.start
    if earlier is not None and earlier.frequency == today.frequency:
        horizon = max(first_revised(revise, earlier.end, today.end) or horizon, horizon)
        old = cut(earlier.values, earlier.start, today.start, today.end)
        kept = (np.arange(len(today)) < horizon - today.start) & ~np.isnan(old)
        values = np.where(kept, old, values)
    return ReleasedFigures(today.start, today.values, values, horizon)


def estimates_of(review: Review) -> Series | None:
    """What would be published without a horizon: the primary's adjusted series, forced if asked."""
    if (d := review.primary.decomposition) is None:
        return None
    values = further_columns(review, review.primary).get(FORCED, d.adjusted)
    return replace(review.series, start=d.start, values=values)


def released_of(review: Review) -> ReleasedFigures | None:
    """None without an earlier release, a horizon or a result."""
    inherited, revise = review.job_inputs.inherited, review.settings.revise
    if inherited is None or revise == "all" or (today := estimates_of(review)) is None:
        return None
    return released_figures(today, inherited.released, revise)


def released_column(review: Review, outcome: Outcome) -> dict[str, Array]:
    """Only the primary's figures are released."""
    found = released_of(review) if outcome is review.primary else None
    return {} if found is None else {RELEASED: found.values}
