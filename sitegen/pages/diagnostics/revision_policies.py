"""The replay of revision policies, for a series' comparison and for the whole site."""

from collections.abc import Iterator, Sequence
from statistics import median

from sitegen.core.config.revision_policies import POLICIES, Freedom
from sitegen.core.period import season_word
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.stability.revision_policies import VISIBLE, PolicyReplay, PolicyScore
from sitegen.figures.diagnostics.revision_policies import policy_revisions
from sitegen.inputs import toml_text
from sitegen.pages.common.outcomes import subject_of
from sitegen.pages.common.views import Block, Cell, Chapter, Notice, Row, Table
from sitegen.pages.common.wording import MISSING, listed, number
from sitegen.pages.diagnostics.sliding_spans import scale_free
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.summary import Summary

ANCHOR, _TITLE = "revision-policies", "Revision policies"

# A field of PolicyScore, with its heading and decimals.
_MEASURES = {
    "revising": ("Releases that revise (%)", 0),
    "level_revision": ("Mean revision, level (%)", 3),
    "change_revision": ("Mean revision, change (points)", 3),
    "largest_revision": ("Largest revision, change (points)", 2),
    "reversals": ("Changes of sign", 0),
    "level_distance": ("Distance from today, level (%)", 2),
    "change_distance": ("Distance from today, change (points)", 2),
}
_COLUMNS = ("Policy", *(heading for heading, _ in _MEASURES.values()))
_NOTE = (
    "A release's revisions are those of the last year that had been published, and count as "
    f"revising or as a change of sign from {VISIBLE} on. The distance is the mean size of the "
    "difference between a period's first figure and today's estimate."
)
_CAVEAT = (
    "The replay uses today's raw data, so their own revisions are left out. Today's estimate is "
    "not the truth: it favours the policy that made it, above all in the last year."
)


def compared(review: Review) -> Iterator[Chapter]:
    if (replay := review.extra(PolicyReplay)) is not None:
        yield Chapter(ANCHOR, _TITLE, tuple(_blocks(review, replay)))


def _blocks(review: Review, replay: PolicyReplay) -> Iterator[Block]:
    if histories := replay.computed:
        ends, revise = histories[0].ends, review.settings.revise
        horizon = f" Each kept to revise = {toml_text.value(revise)}." * (revise != "all")
        yield (
            f"{review.primary.title} was released again for each {season_word(ends[0].frequency)} "
            f"from {ends[0]} to {ends[-1]}, with no later data. The choices were frozen on the "
            f"data before {ends[0]}, and again each year.{horizon} {_CAVEAT}"
        )
        yield from scale_free(replay.percent)
        rows = tuple(_row([each.score], each.score.policy == replay.own) for each in histories)
        yield _table("What readers would have seen", _COLUMNS, rows, _NOTE)
        yield policy_revisions(histories, subject_of(review))
    failed: dict[str, list[str]] = {}
    for policy, found in replay.histories.items():
        if isinstance(found, NotComputed):
            failed.setdefault(found.reason, []).append(POLICIES[policy].title.lower())
    for reason, titles in failed.items():
        yield Notice(f"No replay was made of {listed(titles)}: {reason}")


def _table(caption: str, columns: tuple[str, ...], rows: tuple[Row, ...], note: str) -> Table:
    return Table(caption, columns, rows, tuple(range(1, len(columns))), note, "whole")


def _row(scores: Sequence[PolicyScore], in_use: bool = False) -> Row:
    """One policy's medians over some series."""
    policy = scores[0].policy
    name = Cell(POLICIES[policy].title, f'frozen = "{policy}"', mark="in use" * in_use)
    return name, *(
        number(median(getattr(score, key) for score in scores), decimals)
        for key, (_, decimals) in _MEASURES.items()
    )


def across_series(summaries: Sequence[Summary]) -> Iterator[Chapter]:
    replayed = [(s, {score.policy: score for score in s.policies}) for s in summaries if s.policies]
    if replayed:
        yield Chapter(ANCHOR, _TITLE, tuple(_site_blocks(replayed, len(summaries))))


_Replayed = Sequence[tuple[Summary, dict[Freedom, PolicyScore]]]


def _site_blocks(replayed: _Replayed, count: int) -> Iterator[Block]:
    counts = {policy: sum(policy in own for _, own in replayed) for policy in POLICIES}
    # The policies are set against each other on the same series, so a rare one is left out.
    usual = [policy for policy, found in counts.items() if 2 * found > len(replayed)]
    alike = [own for _, own in replayed if all(policy in own for policy in usual)]
    yield (
        f"The last years' releases of {len(replayed)} of the {count} series were made again under "
        f"each policy, with the choices frozen once a year. {_CAVEAT}"
    )
    if usual and alike:
        nearest = [min(own[policy].change_distance for policy in usual) for own in alike]
        rows = tuple(
            (
                *_row([own[policy] for own in alike]),
                str(
                    sum(
                        own[policy].change_distance <= best + 1e-9
                        for own, best in zip(alike, nearest, strict=True)
                    )
                ),
            )
            for policy in usual
        )
        note = f"{_NOTE} The last column counts the series whose first changes it brings nearest."
        caption = f"Medians of the {len(alike)} series that have all of these policies"
        yield _table(caption, (*_COLUMNS, "Nearest, series"), rows, note)
    yield _by_series(replayed, [policy for policy, found in counts.items() if found])


def _by_series(replayed: _Replayed, policies: Sequence[Freedom]) -> Table:
    def cell(score: PolicyScore | None) -> str | Cell:
        if score is None:
            return MISSING
        return Cell(number(score.change_distance, 2), f"revised {number(score.change_revision, 3)}")

    rows = tuple(
        (
            Cell(summary.title, href=f"series/{summary.id}/compare.html#{ANCHOR}"),
            *(cell(own.get(policy)) for policy in policies),
        )
        for summary, own in sorted(
            replayed, key=lambda pair: (pair[0].title.casefold(), pair[0].id)
        )
    )
    columns = ("Series", *(POLICIES[policy].title for policy in policies))
    caption = "Each series' changes: the distance from today, and the mean revision (points)"
    return Table(caption, columns, rows, tuple(range(1, len(columns))))
