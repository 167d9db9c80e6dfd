"""What raking and forcing do to the adjusted values and to their stability."""

from collections.abc import Iterator, Sequence

from sitegen.core.config.job_inputs import INDIRECT
from sitegen.core.config.settings import Settings
from sitegen.core.period import season_names
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.pages.common.views import Block, Chapter, Link, LinkedParagraph, Notice, Row, Table
from sitegen.pages.common.wording import MISSING, number
from sitegen.pages.comparison import trial_tables
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.forcing import FORCED, RAKED, ForcingEffects, ForcingStability

_TARGETS = {"annual": "in each calendar year", "period": "in every period"}
_WHOSE: dict[bool | str, str] = {
    True: "original’s",
    "calendar": "calendar-adjusted series’",
    "calendar-only": "calendar-adjusted, but not prior-adjusted, series’",
    "prior": "prior-adjusted series’",
}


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
    """A paragraph for each way of forcing, since a variant may have its own."""
    links: dict[str, list[Link]] = {}
    for outcome in review.outcomes:
        if (settings := review.settings_of(outcome)).force_totals and outcome.assessment:
            text = _in_words(settings, review.series.frequency)
            links.setdefault(text, []).append(_file(outcome.method))
    return (LinkedParagraph(text, tuple(files)) for text, files in links.items())


def _in_words(settings: Settings, frequency: int) -> str:
    how = settings.force
    whose = _WHOSE[settings.force_totals]
    first = season_names(frequency)[how.start - 1]
    year = "calendar year" if how.start == 1 else f"year from {first}"
    method = "Denton’s method" if how.rho == 1 else f"Cholette and Dagum’s method, ρ = {how.rho:g}"
    method += "" if how.power == "auto" else f", λ = {how.power:g}"
    method += "" if how.window == "all" else f", on {how.window} years at a time"
    ahead = " A method with a model completes the last year by its forecasts." * how.forecasts
    return (
        f"Each whole {year} of the adjusted series is given the {whose} total, with no step "
        f"between years ({method}).{ahead} The pages show the unforced values; the forced ones "
        f"are the column “{FORCED}” in"
    )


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
