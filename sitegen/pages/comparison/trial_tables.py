"""Adjustments side by side, each with its stability and what it leaves."""

from collections.abc import Iterator, Sequence

from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.grading.option_study import Trial
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.pages.common.views import Block, Cell, Notice, Row, Table
from sitegen.pages.common.wording import MISSING

SHARES = ("S (%)", "MM (%)", "YY (%)")
KEY = (
    "S, MM and YY are the shares of periods on which sliding spans disagree about the seasonal "
    "factor, the change on the period before, and the change on the year before: lower is more "
    "stable."
)


def shares(spans: SlidingSpans | NotComputed) -> tuple[str, ...]:
    if isinstance(spans, NotComputed):
        return (MISSING,) * len(SHARES)
    return tuple(f"{m.share:.1f}" for m in (spans.seasonal, spans.change, spans.annual))


def side_by_side(
    caption: str, trials: Sequence[Trial], advised: Trial | None = None, note: str = ""
) -> Iterator[Block]:
    columns = ("Adjustment", "Spans", *SHARES, "Left in the adjusted series")
    # A break is the data's own, and counts only against a row whose rival shows none.
    rivals = [trial for trial in trials if trial.current] or trials
    breaks = any(trial.grade and not trial.has_break for trial in rivals)
    rows = tuple(_row(trial, trial is advised, breaks) for trial in trials)
    yield Table(caption, columns, rows, (1, 2, 3, 4), note, "trials")
    missing: dict[str, list[str]] = {}
    for trial in trials:
        if isinstance(trial.spans, NotComputed):
            what = "No sliding spans" if trial.grade else "Not made"
            missing.setdefault(f"{what}: {trial.spans.reason}", []).append(trial.label)
    for reason, labels in missing.items():
        who = "" if len(labels) == len(trials) else f"{'; '.join(labels)}. "
        yield Notice(who + reason)


def _row(trial: Trial, advised: bool, breaks: bool) -> Row:
    spans, mark = trial.spans, "advised" if advised else "in use" * trial.current
    laid = (
        MISSING
        if isinstance(spans, NotComputed)
        else f"{len(spans.spans)} × {spans.span_years} years"
    )
    return (Cell(trial.label, mark=mark), laid, *shares(spans), _left(trial, breaks))


def _left(trial: Trial, breaks: bool) -> str | Cell:
    if not trial.is_tested:
        return "Not tested" if trial.grade else MISSING
    names = [
        found.test.partition(" left")[0].lower() + " (slight)" * (found.result != "poor")
        for found in trial.leftovers
    ]
    text = ", ".join(names) or "nothing"
    return Cell(text.capitalize(), "A seasonal break shows" * (breaks and trial.has_break))
