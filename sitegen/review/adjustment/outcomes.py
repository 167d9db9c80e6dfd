"""Run every method of a series, so that one that fails costs only itself."""

from dataclasses import dataclass, replace
from typing import Literal

from sitegen.core.adjuster import Adjuster
from sitegen.core.config.job_inputs import NO_JOB_INPUTS, ConfiguredSeries, JobInputs
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Decomposition, ExtraT
from sitegen.core.errors import NotApplicable, explain
from sitegen.core.series import Series
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.method_list import MethodList
from sitegen.review.adjustment.pass_through import passed_through, should_pass
from sitegen.review.adjustment.preparation import PreparedSeries

Status = Literal["ok", "skipped", "failed"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """What came of one method. `slot` numbers its colour."""

    method: str
    title: str
    summary: str
    slot: int
    status: Status
    reason: str = ""
    decomposition: Decomposition | None = None
    adjuster: Adjuster | None = None
    assessment: Assessment | None = None

    @property
    def prepared(self) -> PreparedSeries | None:
        return self.adjuster.prepared if isinstance(self.adjuster, MethodAdjuster) else None

    @property
    def notices(self) -> list[str]:
        choices = () if self.decomposition is None else self.decomposition.choices
        return [f"{c.name}: {c.value}. {c.reason}" for c in choices if c.notice]

    def failed(self, reason: str) -> "Outcome":
        return replace(self, status="failed", reason=reason, decomposition=None, assessment=None)


@dataclass(frozen=True, eq=False)
class Review:
    """One series with all its methods, in the order of its list."""

    series: Series
    settings: Settings
    outcomes: tuple[Outcome, ...]
    job_inputs: JobInputs = NO_JOB_INPUTS
    method_list: MethodList | None = None
    extras: tuple[object, ...] = ()

    def extra(self, kind: type[ExtraT]) -> ExtraT | None:
        """A study of the whole series, if one of this type was made."""
        return next((extra for extra in self.extras if isinstance(extra, kind)), None)

    def settings_of(self, outcome: Outcome) -> Settings:
        variant = self.job_inputs.variant(outcome.method)
        return variant.settings if variant else self.settings

    @property
    def title(self) -> str:
        return self.settings.title or self.series.name

    @property
    def primary(self) -> Outcome:
        """The first method that was not skipped; the first of all, if every one was."""
        return next((o for o in self.outcomes if o.status != "skipped"), self.outcomes[0])

    @property
    def notices(self) -> list[str]:
        first, primary = self.outcomes[0], self.primary
        if primary is first:
            return [*self.settings.notices]
        return [
            *self.settings.notices,
            f"{primary.title} gives the headline figures, since {first.title} was skipped: "
            f"{first.reason}",
        ]


def run_methods(
    series: Series, settings: Settings, job_inputs: JobInputs = NO_JOB_INPUTS
) -> Review:
    method_list = MethodList(ConfiguredSeries(series, settings, job_inputs))
    outcomes = tuple(_attempt(method_list, name) for name in settings.methods)
    return Review(series, settings, outcomes, job_inputs, method_list)


def failed_review(configured: ConfiguredSeries, reason: str) -> Review:
    """The record of a series whose job could not finish."""
    method_list = MethodList(configured)
    outcomes = tuple(
        _outcome(method_list, name, "failed", reason) for name in configured.settings.methods
    )
    return Review(
        configured.series, configured.settings, outcomes, configured.job_inputs, method_list
    )


def with_pass_through(review: Review) -> Review:
    """The primary decides for every method. Any diagnostics stay those of the adjustments."""
    primary = review.primary
    if primary.decomposition is None or not should_pass(
        primary.decomposition, review.settings_of(primary)
    ):
        return review
    outcomes = tuple(
        replace(o, decomposition=passed_through(o.decomposition)) if o.decomposition else o
        for o in review.outcomes
    )
    return replace(review, outcomes=outcomes)


def _attempt(method_list: MethodList, name: str) -> Outcome:
    try:
        adjuster = method_list.adjuster(name)
        return replace(
            _outcome(method_list, name, "ok"), decomposition=adjuster.result, adjuster=adjuster
        )
    except NotApplicable as error:
        return _outcome(method_list, name, "skipped", str(error))
    except Exception as error:
        return _outcome(method_list, name, "failed", explain(error))


def _outcome(method_list: MethodList, name: str, status: Status, reason: str = "") -> Outcome:
    label_of = method_list.label_of(name)
    return Outcome(name, label_of.title, label_of.summary, label_of.slot, status, reason)
