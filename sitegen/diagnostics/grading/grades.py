"""A grade for an adjustment, and its reasons in plain words."""

from dataclasses import dataclass
from typing import Literal

from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.finding import Finding, Result
from sitegen.diagnostics.registry import DIAGNOSTICS

GradeName = Literal["not seasonal", "poor", "uncertain", "good"]

_WORST_FIRST: dict[Result, GradeName] = {
    "not seasonal": "not seasonal",
    "poor": "poor",
    "uncertain": "uncertain",
    "not computed": "uncertain",
    "not judged": "good",
    "passed": "good",
}


@dataclass(frozen=True)
class Grade:
    """An adjustment's findings, the worst first. That one decides: nothing is averaged."""

    findings: tuple[Finding, ...]

    @property
    def name(self) -> GradeName:
        return _WORST_FIRST[self.findings[0].result]

    @property
    def reasons(self) -> tuple[Finding, ...]:
        """The findings that keep it from being good."""
        return tuple(found for found in self.findings if _WORST_FIRST[found.result] != "good")


def grade(evidence: Evidence) -> Grade:
    findings = [
        finding
        for each in DIAGNOSTICS
        if each.findings
        for finding in each.findings(evidence[each], evidence)
    ]
    order = list(_WORST_FIRST)
    return Grade(tuple(sorted(findings, key=lambda found: order.index(found.result))))
