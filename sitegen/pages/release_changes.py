"""The sections of a series' Changes page, and the table of the site's."""

from collections.abc import Iterator, Sequence

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import season_word
from sitegen.diagnostics.comparison.release_changes import CAUSES, RevisedValues
from sitegen.figures import release_changes as figures
from sitegen.figures.common.figure import Subject
from sitegen.pages.common.views import Block, Cell, Chapter, Notice, Row, Table
from sitegen.pages.common.wording import MISSING, counted, decimals_for, number, sentence, signed
from sitegen.review.releases.release_changes import NotCompared, ReleaseChanges, change_summary
from sitegen.review.summary import ChangeSummary, Summary

_LARGEST = 10
_SHORT_CAUSES = ("Raw data", "New periods", "Parameters", "Model or settings")
_STATUSES = ("not compared", "changed", "new", "unchanged")


def opening(found: ReleaseChanges | NotCompared) -> list[str]:
    if isinstance(found, NotCompared):
        return [sentence(found.reason)]
    since, word = change_summary(found), season_word(found.frequency)
    if since.status == "unchanged":
        return ["Nothing has changed since the earlier release."]
    said = [
        f"This release has {counted(since.new_periods, f'new {word}')} and "
        f"{counted(since.revised_raw, 'revised raw value')}."
    ]
    if since.revision is None:
        return [*said, "No adjusted value was revised."]
    cause = f", mostly through {since.cause.lower()}" if since.cause else ""
    said.append(f"The largest revision is {_size(since)}, in {since.period}{cause}.")
    flips = counted(since.sign_changes, word).capitalize()
    return [*said, f"{flips} changed from a rise to a fall, or the other way."]


def _size(since: ChangeSummary) -> str:
    if not since.percent or since.revision is None:
        return signed(since.revision)
    return f"{signed(since.revision, max(2, decimals_for(since.revision, 1)))}%"


def chapters(found: ReleaseChanges | NotCompared, subject: Subject) -> list[Chapter]:
    if isinstance(found, NotCompared):
        return []
    sections = {
        ("largest", "The largest revisions"): _largest(found),
        ("what-changed", "What changed"): _what_changed(found),
        ("through-time", "Old against new"): _figures(found, subject),
    }
    return [Chapter(*head, blocks) for head, made in sections.items() if (blocks := tuple(made))]


def _largest(found: ReleaseChanges) -> Iterator[Block]:
    if not len(order := found.levels.largest(found.scale)):
        return
    if found.unsplit:
        yield Notice(f"The revisions could not be split by cause: {found.unsplit}")
    points, percent = ("percentage points", "%") if found.percent else ("the data's units",) * 2
    flips = np.flatnonzero(found.changes.changed_sign)[::-1].tolist()
    moved = found.changes.largest().tolist()
    caption = f"Changes on the period before: the most revised, and any change of sign ({points})"
    shown = [*moved[:_LARGEST], *(at for at in moved[_LARGEST:] if at in flips)]
    yield _table(found, caption, found.changes, np.ones(len(found)), shown, flips)
    caption = f"Levels, with their revisions in {percent}"
    yield _table(found, caption, found.levels, found.scale, order[:_LARGEST].tolist(), [])


def _table(
    found: ReleaseChanges,
    caption: str,
    revised: RevisedValues,
    scale: Array,
    places: list[int],
    flips: list[int],
) -> Table:
    parts = () if revised.parts is None else revised.parts
    sizes = np.array([revised.revision, *parts]) * scale
    fine = min(decimals_for(float(np.abs(sizes[0, places]).max(initial=0)), 2), 8)
    fine = max(fine, 2) if found.percent else fine
    is_level = revised is found.levels
    own = decimals_for(float(np.nanmax(np.abs(revised.new))), 5) if is_level else fine
    rows: list[Row] = [
        (
            Cell(str(found.start + at), mark="sign changed" * (at in flips)),
            *((number if is_level else signed)(v[at], own) for v in (revised.old, revised.new)),
            *(signed(size, fine) if size else "0" for size in sizes[:, at].tolist()),
        )
        for at in places
    ]
    columns = ("Period", "Earlier", "Now", "Revision", *_SHORT_CAUSES[: len(parts)])
    note = f"The last four columns add up to the revision: {', '.join(CAUSES.values()).lower()}."
    numeric = tuple(range(1, len(columns)))
    return Table(caption, columns, tuple(rows), numeric, note * bool(len(parts)))


def _what_changed(found: ReleaseChanges) -> Iterator[Block]:
    old, today = found.earlier.original, found.today
    spans = [f"{each.start} to {each.end}" for each in (old, today)]
    facts = (*[("Span", *spans)] * (spans[0] != spans[1]), *found.facts)
    if facts:
        yield Table("Span, model, outliers and grade", ("", "Earlier", "Now"), facts)
    if found.settings:
        yield Table("Settings", ("Setting", "Earlier", "Now"), found.settings)
    if periods := found.new_periods:
        places = [period - today.start for period in periods]
        fine = decimals_for(float(np.nanmax(np.abs(today.original))), 5)
        rows = (
            (str(period), _exact(today.original[at]), number(today.adjusted[at], fine))
            for period, at in zip(periods, places, strict=True)
        )
        yield Table("New periods", ("Period", "Raw", "Adjusted"), tuple(rows), (1, 2))
    if len(found.revised_raw):
        raw = found.raw
        revised = (
            (str(found.start + at), _exact(raw.old[at]), _exact(raw.new[at]))
            for at in found.revised_raw[::-1].tolist()
        )
        yield Table("Revised raw data", ("Period", "Earlier", "Now"), tuple(revised), (1, 2))


def _exact(value: float) -> str:
    return MISSING if np.isnan(value) else f"{value:,.12g}".replace("-", "−")


def _figures(found: ReleaseChanges, subject: Subject) -> Iterator[Block]:
    yield figures.old_and_new(found, subject)
    if len(found.levels.largest()):
        yield figures.by_cause(found, subject, of_levels=True)
    if len(found.changes.largest()):
        yield figures.by_cause(found, subject, of_levels=False)


def site_table(summaries: Sequence[Summary]) -> Table:
    """The largest revisions against each series' usual one come first."""

    def place(pair: tuple[Summary, ChangeSummary]) -> tuple[int, float, str]:
        summary, since = pair
        return _STATUSES.index(since.status), -since.times_usual, summary.id

    pairs = sorted(((s, s.since) for s in summaries if s.since is not None), key=place)
    columns: tuple[str, ...] = (
        "Series",
        "Largest revision",
        "Times the usual",
        "Changes of sign",
        "New periods",
    )
    rows = tuple(_site_row(*pair) for pair in pairs)
    caption = "The largest revisions first, each against its series' usual one"
    columns += ("Revised raw values", "Also changed")
    return Table(caption, columns, rows, (1, 2, 3, 4, 5), style="whole")


def _site_row(summary: Summary, since: ChangeSummary) -> Row:
    mark = "" if since.status == "changed" else since.status
    name = Cell(summary.title, href=f"series/{summary.id}/changes.html", mark=mark)
    if since.status in ("new", "not compared"):
        return name, *[MISSING] * 5, sentence(since.reason)
    regraded = [f"Grade: {since.grade} to {summary.grade}"] * (since.grade != summary.grade)
    largest = Cell(_size(since), small=", ".join(filter(None, (since.period, since.cause.lower()))))
    counts = map(str, (since.sign_changes, since.new_periods, since.revised_raw))
    return name, largest, _times_usual(since), *counts, "; ".join((*regraded, *since.differences))


def _times_usual(since: ChangeSummary) -> Cell:
    if not since.times_usual:
        return Cell(MISSING)
    usual = number(since.usual, decimals_for(since.usual or 0, 2)) + "%" * since.percent
    return Cell(number(since.times_usual, 1), small=f"usually {usual}")
