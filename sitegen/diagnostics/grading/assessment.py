"""Everything that the diagnostics say of one adjustment."""

from dataclasses import dataclass
from functools import cached_property

from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.grading.grades import Grade, grade
from sitegen.diagnostics.registry import DIAGNOSTICS, STATISTICS, statistics_in
from sitegen.diagnostics.stability import revisions, sliding_spans
from sitegen.diagnostics.stability.revisions import RevisionHistory, YearAheadRevisions
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans


@dataclass(frozen=True, eq=False)
class Assessment:
    """The result of every diagnostic for one adjustment, and its grade.

    `spans` have the method's own length, and `common_spans` the one that all methods share.
    """

    evidence: Evidence
    common_spans: SlidingSpans | NotComputed
    grade: Grade

    @classmethod
    def of(cls, evidence: Evidence, common_spans: SlidingSpans | NotComputed) -> "Assessment":
        """Computes every diagnostic now, so that none can fail while a page is written."""
        for diagnostic in DIAGNOSTICS:
            evidence[diagnostic]
        return cls(evidence, common_spans, grade(evidence))

    @cached_property
    def statistics(self) -> dict[str, Statistic]:
        return statistics_in(self.evidence)

    @property
    def spans(self) -> SlidingSpans | NotComputed:
        return self.evidence[sliding_spans.DIAGNOSTIC]

    @property
    def year_ahead(self) -> YearAheadRevisions | NotComputed:
        return self.evidence[revisions.DIAGNOSTIC].year_ahead

    @property
    def history(self) -> RevisionHistory | NotComputed | None:
        return self.evidence[revisions.DIAGNOSTIC].history

    @cached_property
    def numbers(self) -> dict[str, float | str | None]:
        """Every number under its name in summary.csv; None or absent if it was not computed."""
        found: dict[str, float | str | None] = {}
        for key, statistic in self.statistics.items():
            found[key] = statistic.value
            if STATISTICS[key].test:
                found[f"{key}_p"] = statistic.p_value
        for diagnostic in DIAGNOSTICS:
            found |= diagnostic.numbers(self.evidence[diagnostic])
        return found
