"""What raking and forcing do to the adjusted values and to their stability."""

from collections.abc import Iterator, Sequence

from sitegen.core.config.job_inputs import INDIRECT
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.pages.common.views import Block, Chapter, Link, LinkedParagraph, Notice, Row, Table
from sitegen.pages.common.wording import MISSING, number
from sitegen.pages.comparison import trial_tables
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.forcing import FORCED, RAKED, ForcingEffects, ForcingStability

_TARGETS = {"annual": "in each calendar year", "period": "in every period"}


def chapters(review: Review) -> Iterator[Chapter]:
    if (effects := review.extra(ForcingEffects)) is None:
        return
    if isinstance(effects.raked, NotComputed):
        yield Chapter("raking", "Raking", (Notice(f"Not computed: {effects.raked.reason}"),))
    elif effects.raked and review.job_inputs.aggregate:
        text = (
            "The adjusted parts are scaled so that they add up to the direct adjustment "
            f"{_TARGETS[review.job_inputs.aggregate.rake]}. The pages show the values before "
            f"raking; those after it are the columns that begin “{RAKED}” in"
        )
        pointer = LinkedParagraph(text, (_file(INDIRECT),))
        yield Chapter("raking", "Raking", (pointer, *_effects("raking", "Series", effects.raked)))
    if effects.forced:
        blocks = (*_forced_files(review), *_effects("forcing", "Method", effects.forced))
        yield Chapter("forcing", "Forced annual totals", blocks)


def _forced_files(review: Review) -> Iterator[LinkedParagraph]:
    """A paragraph for each target, since a variant may have its own."""
    for target, whose in ((True, "original’s"), ("calendar", "calendar-adjusted series’")):
        text = (
            f"Each whole calendar year of the adjusted series is given the {whose} total, with "
            "no step between years (Denton’s method). The pages show the unforced values; the "
            f"forced ones are the column “{FORCED}” in"
        )
        asked = (o for o in review.outcomes if review.settings_of(o).force_totals == target)
        if links := tuple(_file(outcome.method) for outcome in asked if outcome.assessment):
            yield LinkedParagraph(text, links)


def _file(method: str) -> Link:
    return Link(f"{method}.csv", f"data/{method}.csv")


def _effects(what: str, heading: str, found: Sequence[ForcingStability]) -> Iterator[Block]:
    columns = (heading, "Largest correction (%)", *trial_tables.SHARES)
    note = (
        f"Each pair is before → after, with the {what} done again in every span. {trial_tables.KEY}"
    )
    yield Table(f"The effect of {what}", columns, tuple(map(_row, found)), (1, 2, 3, 4), note)
    for reason in dict.fromkeys(e.spans.reason for e in found if isinstance(e.spans, NotComputed)):
        yield Notice(f"{MISSING} stands for sliding spans that were not computed: {reason}")


def _row(found: ForcingStability) -> Row:
    if isinstance(found.spans, NotComputed):
        return (found.label, number(found.largest, 2), *trial_tables.shares(found.spans))
    pairs = zip(*map(trial_tables.shares, found.spans), strict=True)
    return (found.label, number(found.largest, 2), *(f"{old} → {new}" for old, new in pairs))
