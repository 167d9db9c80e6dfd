"""A grade for an adjustment, and its reasons in plain words."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from sitegen.diagnostics.diagnostic import Diagnostic, Evidence
from sitegen.diagnostics.finding import Finding, Result
from sitegen.diagnostics.registry import DIAGNOSTICS

GradeName = Literal["not seasonal", "poor", "uncertain", "good"]

_WORST_FIRST: dict[Result, GradeName] = {
    "not seasonal": "not seasonal",
    "poor": "poor",
    "uncertain": "uncertain",
    "not computed": "uncertain",
    "history": "good",
    "not judged": "good",
    "passed": "good",
}


@dataclass(frozen=True)
class Grade:
    """An adjustment's findings, the worst first. That one decides: nothing is averaged."""

    findings: tuple[Finding, ...]

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> "Grade":
        order = list(_WORST_FIRST)
        return cls(tuple(sorted(findings, key=lambda found: order.index(found.result))))

    @property
    def name(self) -> GradeName:
        return _WORST_FIRST[self.findings[0].result]

    @property
    def reasons(self) -> tuple[Finding, ...]:
        """The findings that keep it from being good."""
        return tuple(found for found in self.findings if _WORST_FIRST[found.result] != "good")


def grade(evidence: Evidence) -> Grade:
    return Grade.of(found for each in DIAGNOSTICS for found in findings_of(each, evidence))


def findings_of(diagnostic: Diagnostic[Any], evidence: Evidence) -> Iterable[Finding]:
    return diagnostic.findings(evidence[diagnostic], evidence) if diagnostic.findings else ()
