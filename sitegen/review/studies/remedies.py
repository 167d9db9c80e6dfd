"""Try each diagnostic's proposals against the primary's failed findings."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.diagnostic import METHOD, Changes, Diagnostic, Evidence, Proposal
from sitegen.diagnostics.finding import FAILED, Finding, Remedy
from sitegen.diagnostics.grading.grades import Grade, findings_of, grade
from sitegen.diagnostics.registry import DIAGNOSTICS
from sitegen.diagnostics.stability import sliding_spans
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.method_list import MethodList
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.studies.changed_settings import changed, toml_lines

_SEVERITY = {"not seasonal": 3, "poor": 2, "uncertain": 1, "not computed": 1}


def with_remedies(review: Review) -> Review:
    """The review with a Remedy on every poor or uncertain finding."""
    return replace(review, outcomes=tuple(_remedied(review, o) for o in review.outcomes))


def _remedied(review: Review, outcome: Outcome) -> Outcome:
    if (assessment := outcome.assessment) is None:
        return outcome
    graded, trials = assessment.grade, None
    if graded.name == "not seasonal":
        why = "the series is not seasonal"
    elif not isinstance(outcome.adjuster, MethodAdjuster) or review.method_list is None:
        why = "this adjustment has no settings of its own"
    elif outcome is not review.primary:
        why = "that is done for the primary method only. List this one first in methods"
    else:
        runner = _TrialRunner(review.method_list, outcome.adjuster, outcome.method)
        current = _Candidate(runner, "", (), assessment.evidence)
        graded, why = current.settled, "option_study = false"
        trials = current if outcome.adjuster.settings.option_study else None

    def remedy(found: Finding) -> Remedy:
        if trials is None:
            return Remedy(f"No remedy was tried, since {why}.")
        return _remedy(review, trials, found)

    findings = (replace(f, remedy=remedy(f)) if f.result in FAILED else f for f in graded.findings)
    return replace(outcome, assessment=replace(assessment, grade=Grade(tuple(findings))))


@dataclass(frozen=True, eq=False)
class _TrialRunner:
    """Adjusts the primary, whose name is `name`, under changed settings; each set once."""

    method_list: MethodList
    primary: MethodAdjuster
    name: str
    made: dict[Changes, "_Candidate | None"] = field(default_factory=dict)

    def run(self, label: str, changes: Changes) -> "_Candidate | None":
        if changes not in self.made:
            found = tried(lambda: self._candidate(label, changes))
            self.made[changes] = None if isinstance(found, NotComputed) else found
        return self.made[changes]

    def _candidate(self, label: str, changes: Changes) -> "_Candidate":
        keys = dict(changes)
        method = str(keys.get(METHOD, self.primary.method))
        settings = changed(self.primary.settings, keys)
        name = self.name if method == self.primary.method else ""
        evidence = Evidence.of(self.method_list.direct(method, settings, name))
        candidate = _Candidate(self, label, changes, evidence)
        _ = candidate.grade  # So that a failure costs this trial alone.
        return candidate


@dataclass(frozen=True, eq=False)
class _Candidate:
    """The primary under some changes of its settings, or under none."""

    runner: _TrialRunner
    label: str
    changes: Changes
    evidence: Evidence

    @cached_property
    def grade(self) -> Grade:
        return grade(self.evidence)

    @cached_property
    def settled(self) -> Grade:
        """The grade that a build gives: noise is no excuse for what a setting removes."""
        return Grade.of(map(self._settled, self.grade.findings))

    def _settled(self, found: Finding) -> Finding:
        if not found.excused or not any(t.removes(found) for t in self.helping(found)):
            return found
        return replace(
            found,
            result="poor",
            excused=False,
            fault=f"{found.test} is poor, and a setting restores it",
            advice="Take the settings that were tried.",
        )

    def severity(self, test: str) -> int:
        results = (found.result for found in self.grade.findings if found.test == test)
        return _SEVERITY.get(next(results, "passed"), 0)

    def passes(self, found: Finding) -> bool:
        return not self.severity(found.test)

    def removes(self, found: Finding) -> bool:
        """One measure may slip under its limit by chance, so all of that figure must pass."""
        return all(self.passes(f) for f in self.grade.findings if f.anchor == found.anchor)

    def proposals(self, found: Finding) -> list[Proposal]:
        def gives(each: Diagnostic[Any]) -> bool:
            return any(own.test == found.test for own in findings_of(each, self.evidence))

        return list(dict.fromkeys(next(filter(gives, DIAGNOSTICS)).proposals(self.evidence)))

    def helping(self, found: Finding) -> Iterator["_Candidate"]:
        """The trials in which this finding is milder, and nothing else is clearly worse."""
        for proposal in self.proposals(found):
            changes = tuple(dict((*self.changes, *proposal.changes)).items())
            label = ", together with ".join(filter(None, (self.label, proposal.label)))
            trial = self.runner.run(label, changes)
            if trial is None or trial.severity(found.test) >= self.severity(found.test):
                continue
            if trial._is_no_worse(self) and trial._has_the_spans_of(self):
                yield trial

    def _is_no_worse(self, other: "_Candidate") -> bool:
        """A rigid filter is always stable, so it must also leave nothing new in the series."""
        return not any(
            self.severity(found.test) > other.severity(found.test)
            for found in self.grade.findings
            if found.result != "uncertain" or found.anchor == "spectrum-left"
        )

    def _has_the_spans_of(self, other: "_Candidate") -> bool:
        """Fewer spans would flatter it."""
        new, old = (each.evidence[sliding_spans.DIAGNOSTIC] for each in (self, other))
        if not isinstance(old, SlidingSpans):
            return True
        return isinstance(new, SlidingSpans) and len(new.spans) >= len(old.spans)

    def best_against(self, found: Finding) -> "_Candidate | None":
        """The first trial that gives a good grade; or else the one that comes nearest."""
        trials = []
        for trial in self.helping(found):
            if trial.settled.name == "good":
                return trial
            trials.append(trial)
        return min(trials, key=lambda trial: trial._shortfall(found), default=None)

    def _shortfall(self, found: Finding) -> tuple[bool, int, bool]:
        return self.settled.name == "poor", self.severity(found.test), not self.removes(found)


def _remedy(review: Review, current: _Candidate, found: Finding) -> Remedy:
    labels = tuple(proposal.label for proposal in current.proposals(found))
    if not labels:
        return Remedy("No setting that could help is left to try.")
    if (best := current.best_against(found)) is None:
        return Remedy(f"None of those tried helps: {'; '.join(labels)}.", labels)
    if best.settled.name == "poor":
        further = best.best_against(best.settled.findings[0])
        if further and further.severity(found.test) <= best.severity(found.test):
            best = further
    move = _largest_move(current.evidence.decomposition, best.evidence.decomposition)
    text = (
        f"With {best.label}, this check {'passes' if best.passes(found) else 'is only uncertain'}, "
        f"and the grade is {best.settled.name}. The adjusted figures of the latest year move by "
        f"at most {move:.1f}%."
    )
    return Remedy(text, labels, toml_lines(review, best.changes), best.settled.name, move)


def _largest_move(old: Decomposition, new: Decomposition) -> float:
    last = (d.adjusted_filled[-d.frequency :] for d in (old, new))
    return float(np.abs(PercentScale.fitting((old, new)).between(*last)).max())
