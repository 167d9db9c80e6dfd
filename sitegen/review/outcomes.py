"""Run every method of a series, so that one that fails costs only itself."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable, explain
from sitegen.core.series import Series
from sitegen.core.settings import Settings
from sitegen.diagnostics.assessment import Assessment
from sitegen.methods.registry import METHODS, ORDER
from sitegen.review.fitting import fit
from sitegen.review.preparing import Prepared, prepare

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
    prepared: Prepared | None = None
    assessment: Assessment | None = None

    def failed(self, reason: str) -> "Outcome":
        return replace(self, status="failed", reason=reason, decomposition=None, assessment=None)


@dataclass(frozen=True, eq=False)
class Review:
    """One series with all its methods, in the order of its list."""

    series: Series
    settings: Settings
    outcomes: tuple[Outcome, ...]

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
            return []
        return [
            f"{primary.title} gives the headline figures, since {first.title} was skipped: "
            f"{first.reason}"
        ]


def run_methods(series: Series, settings: Settings) -> Review:
    shared = cache(lambda: prepare(series, settings))
    outcomes = tuple(_attempt(shared, method) for method in settings.methods)
    return Review(series, settings, outcomes)


def failed_review(series: Series, settings: Settings, reason: str) -> Review:
    """The record of a series whose job could not finish."""
    outcomes = tuple(_outcome(method, "failed", reason) for method in settings.methods)
    return Review(series, settings, outcomes)


def _attempt(shared: Callable[[], Prepared], method: str) -> Outcome:
    try:
        decomposition = fit(shared(), method)
        return replace(_outcome(method, "ok"), decomposition=decomposition, prepared=shared())
    except NotApplicable as error:
        return _outcome(method, "skipped", str(error))
    except Exception as error:
        return _outcome(method, "failed", explain(error))


def _outcome(name: str, status: Status, reason: str = "") -> Outcome:
    method = METHODS[name]
    return Outcome(name, method.title, method.summary, ORDER.index(name), status, reason)
