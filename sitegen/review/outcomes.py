"""Run every method of a series, so that one that fails costs only itself."""

from dataclasses import dataclass, replace
from typing import Literal

from sitegen.core.company import ALONE, Company, Member
from sitegen.core.decomposition import Decomposition, ExtraT
from sitegen.core.errors import NotApplicable, explain
from sitegen.core.series import Series
from sitegen.core.settings import Settings
from sitegen.diagnostics.assessment import Assessment
from sitegen.review.contenders import Contender, Direct
from sitegen.review.lineup import Lineup
from sitegen.review.passing import passed_through, should_pass
from sitegen.review.preparing import Prepared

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
    contender: Contender | None = None
    assessment: Assessment | None = None

    @property
    def prepared(self) -> Prepared | None:
        return self.contender.prepared if isinstance(self.contender, Direct) else None

    def failed(self, reason: str) -> "Outcome":
        return replace(self, status="failed", reason=reason, decomposition=None, assessment=None)


@dataclass(frozen=True, eq=False)
class Review:
    """One series with all its methods, in the order of its list."""

    series: Series
    settings: Settings
    outcomes: tuple[Outcome, ...]
    company: Company = ALONE
    lineup: Lineup | None = None
    extras: tuple[object, ...] = ()

    def extra(self, kind: type[ExtraT]) -> ExtraT | None:
        """A study of the whole series, if one of this type was made."""
        return next((extra for extra in self.extras if isinstance(extra, kind)), None)

    def settings_of(self, outcome: Outcome) -> Settings:
        variant = self.company.variant(outcome.method)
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


def run_methods(series: Series, settings: Settings, company: Company = ALONE) -> Review:
    lineup = Lineup(Member(series, settings, company))
    outcomes = tuple(_attempt(lineup, name) for name in settings.methods)
    return Review(series, settings, outcomes, company, lineup)


def failed_review(member: Member, reason: str) -> Review:
    """The record of a series whose job could not finish."""
    lineup = Lineup(member)
    outcomes = tuple(_outcome(lineup, name, "failed", reason) for name in member.settings.methods)
    return Review(member.series, member.settings, outcomes, member.company, lineup)


def with_passing(review: Review) -> Review:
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


def _attempt(lineup: Lineup, name: str) -> Outcome:
    try:
        contender = lineup.contender(name)
        return replace(
            _outcome(lineup, name, "ok"), decomposition=contender.result, contender=contender
        )
    except NotApplicable as error:
        return _outcome(lineup, name, "skipped", str(error))
    except Exception as error:
        return _outcome(lineup, name, "failed", explain(error))


def _outcome(lineup: Lineup, name: str, status: Status, reason: str = "") -> Outcome:
    billing = lineup.billing(name)
    return Outcome(name, billing.title, billing.summary, billing.slot, status, reason)
