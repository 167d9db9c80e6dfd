"""Replay the last years' releases under each revision policy, as an office would have made them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sitegen.core.config.frozen import FrozenSeries
from sitegen.core.config.inheritance import Inheritance
from sitegen.core.config.job_inputs import INDIRECT, PUBLISHED, ConfiguredSeries
from sitegen.core.config.revision_policies import POLICIES, Freedom
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.stability.revision_policies import (
    PolicyHistory,
    PolicyReplay,
    policy_history,
)
from sitegen.diagnostics.stability.revisions import FEWEST_YEARS, RevisionOptions
from sitegen.review.adjustment.outcomes import Review, run_methods, with_pass_through
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.studies.released import estimates_of, released_figures

_USUAL: tuple[Freedom, ...] = ("factors", "nothing", "parameters", "outliers", "off")

# By the id of the series, and of each of its parts.
_Records = Mapping[str, FrozenSeries | None]


def with_policy_replay(review: Review) -> Review:
    settings = review.settings_of(review.primary)
    options, d = settings.options(RevisionOptions), review.primary.decomposition
    if not options.policies or d is None or (today := estimates_of(review)) is None:
        return review
    # Without a frozen record, every build chooses afresh.
    own = settings.frozen if review.job_inputs.frozen else "off"
    asked = {own, *(_USUAL if options.policies is True else options.policies)}
    office, percent = tried(lambda: _Office(review)), PercentScale.fitting([d])

    def history(policy: Freedom) -> PolicyHistory:
        assert isinstance(office, _Office)
        releases = list(office.releases(policy, _release_ends(today, options.years)))
        return policy_history(policy, releases, today, percent)

    histories = {
        policy: office if isinstance(office, NotComputed) else tried(partial(history, policy))
        for policy in POLICIES
        if policy in asked
    }
    return replace(review, extras=(*review.extras, PolicyReplay(histories, own, percent)))


def _release_ends(today: Series, years: int) -> list[Period]:
    """The last period of each release. A period without a value has none."""
    if not years:
        raise NotApplicable("revisions.years is 0")
    first = max(len(today) - years * today.frequency, FEWEST_YEARS * today.frequency) - 1
    ends = [today.start + t for t in range(first, len(today)) if np.isfinite(today.values[t])]
    if len(ends) < 2:
        raise NotApplicable(f"it needs more than {FEWEST_YEARS} years of data")
    return ends


class _Office:
    """Makes one series' past releases, with the code of `freeze` and of `build --previous`.

    It follows no record of today's, so nothing in a release has seen later data.
    """

    def __init__(self, review: Review) -> None:
        self._configured = _primary_alone(review)
        self._freezes: dict[Period, _Records] = {}

    def releases(self, policy: Freedom, ends: Sequence[Period]) -> Iterator[Series]:
        """The choices are frozen on the first release's data, and again after each year."""
        frozen_at = last = ends[0]
        found: _Records = {}
        released = None
        for end in ends:
            if end - frozen_at > end.frequency:
                frozen_at = last if end - last <= end.frequency else end
            vintage = _vintage(self._configured, end, policy, self._freeze(frozen_at))
            reviews = _adjusted(
                vintage.inheriting({id_: Inheritance.of(own, None) for id_, own in found.items()})
            )
            found, last = _records(reviews), end
            today = estimates_of(with_pass_through(reviews[0]))
            assert today is not None
            figures = released_figures(today, released, vintage.settings.revise)
            yield (released := replace(today, values=figures.values))

    def _freeze(self, end: Period) -> _Records:
        if end not in self._freezes:
            self._freezes[end] = _records(_adjusted(_vintage(self._configured, end, "off", {})))
        return self._freezes[end]


def _primary_alone(review: Review) -> ConfiguredSeries:
    """The series without its other methods. It keeps its parts if its figures are their sum."""
    if (primary := review.primary.method) == PUBLISHED:
        raise NotApplicable("the published figures were made by another program")
    settings = review.settings.model_copy(update={"methods": (primary,)})
    aggregate = review.job_inputs.aggregate if primary == INDIRECT else None
    alone = ConfiguredSeries(
        review.series, settings, replace(review.job_inputs, aggregate=aggregate)
    )
    return alone.with_each_part(
        lambda part: _primary_alone(run_methods(part.series, part.settings, part.job_inputs))
    )


def _vintage(
    whole: ConfiguredSeries, end: Period, policy: Freedom, records: _Records
) -> ConfiguredSeries:
    job_inputs = replace(whole.job_inputs, frozen=records.get(whole.series.id), inherited=None)
    own = ConfiguredSeries(whole.series.window(whole.series.start, end), whole.settings, job_inputs)
    return own.under(policy).with_each_part(lambda part: _vintage(part, end, policy, records))


def _adjusted(vintage: ConfiguredSeries) -> list[Review]:
    """The series, and then its parts."""
    reviews = [run_methods(c.series, c.settings, c.job_inputs) for c in vintage.with_parts()]
    if reviews[0].primary.decomposition is None:
        reason = reviews[0].primary.reason
        raise NotApplicable(f"the release of {vintage.series.end} has no result: {reason}")
    return reviews


def _records(reviews: Iterable[Review]) -> _Records:
    return {review.series.id: frozen_of(review) for review in reviews}
