"""Record readers' replies in sitegen.signoffs.toml, each with the fingerprint that they saw."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from sitegen.core.errors import InputError, Problem
from sitegen.core.period import Period
from sitegen.inputs.config.replies import Reply, read_replies
from sitegen.inputs.config.signoffs import LogEntry, PeriodComment, SignoffEntry
from sitegen.inputs.project import Entry
from sitegen.inputs.validation import shown
from sitegen.publish import plan
from sitegen.publish.execution.runner import Runner
from sitegen.publish.signoff import record, require_folder, shown_by
from sitegen.publish.storage.stored_site import open_stored
from sitegen.publish.storage.stored_summary import stored_summary
from sitegen.review.fingerprint import OUT_OF_DATE
from sitegen.review.summary import Summary, summarize

# The decision of a reply that has a comment and takes no side.
_UNDECIDED = "undecided"


@dataclass(frozen=True)
class RecordedReply:
    """A reply from `file`. `today` is its series' fingerprint now, or empty if it has none."""

    file: Path
    reply: Reply
    today: str
    changed: bool
    repeated: bool


def record_replies(
    source: Path, files: Sequence[Path], site: Path | None, runner: Runner
) -> tuple[list[RecordedReply], list[Problem]]:
    """Record the sound replies, oldest first, and say what is wrong with the others.

    Today's results are those of `site`. Without one, the replies' series are adjusted again.
    """
    require_folder(source)
    problems: list[Problem] = []
    read = sorted(_read(files, problems), key=lambda pair: pair[1].written)
    ids = {reply.series for _, reply in read}
    today = _of_site(site, source, ids) if site else _of_source(source, ids, runner)
    sound = []
    for file, reply in read:
        if fault := _fault(reply, today.get(reply.series), site or source):
            problems.append(Problem(str(file), fault))
        else:
            sound.append((file, reply))
    distinct = {reply.code: reply for _, reply in sound}.values()
    entries = [entry for reply in distinct for entry in _entries(reply)]
    known, recorded = record(source, entries)[1] if entries else set(), []
    for file, reply in sound:
        now = today[reply.series]
        changed = reply.fingerprint not in now.fingerprints
        recorded.append(RecordedReply(file, reply, now.fingerprint, changed, reply.code in known))
        known.add(reply.code)
    return recorded, problems


def _read(files: Sequence[Path], problems: list[Problem]) -> Iterator[tuple[Path, Reply]]:
    for file in files:
        try:
            yield from ((file, reply) for reply in read_replies(file))
        except InputError as error:
            problems.append(Problem(str(file), str(error)))


def _of_site(site: Path, source: Path, ids: Collection[str]) -> dict[str, Summary]:
    _, manifest = shown_by(site, source, ())
    with open_stored(site) as stored:
        return {id_: stored_summary(stored, id_) for id_ in ids if id_ in manifest.series}


def _of_source(source: Path, ids: Collection[str], runner: Runner) -> dict[str, Summary]:
    if not (ids and (entries := [e for e in plan.load(source).entries if e.series.id in ids])):
        return {}
    with closing(runner.run(_summary, _summary, entries)) as summaries:
        return {summary.id: summary for summary in summaries}


def _summary(entry: Entry, failure: str = "") -> Summary:
    from sitegen.review.adjustment.outcomes import failed_review
    from sitegen.review.pipeline import review_series

    return summarize(failed_review(entry, failure) if failure else review_series(entry))


def _fault(reply: Reply, today: Summary | None, where: Path) -> str:
    if today is None:
        return (
            f"it is about {shown(reply.series)}, which {where} lacks or cannot read; name the "
            "project that the page came from"
        )
    if reply.decision == OUT_OF_DATE:
        return f"its decision, {OUT_OF_DATE}, is sitegen's own phrase; use another word"
    if reply.fingerprint not in today.fingerprints:  # The reader may have seen another span.
        return ""
    start, end = Period.parse(today.start), Period.parse(today.end)
    for period, _ in reply.periods:
        if period.frequency != start.frequency or not start <= period <= end:
            return f"it comments on {period}, and the series runs from {start} to {end}; mend that"
    return ""


def _entries(reply: Reply) -> Iterator[LogEntry]:
    if reply.decision or reply.comment:
        yield SignoffEntry(
            name=reply.name,
            date=date.today(),
            decision=reply.decision or _UNDECIDED,
            comment=reply.comment,
            reply=reply.code,
            fingerprints={reply.series: reply.fingerprint},
        )
    for period, text in reply.periods:
        yield PeriodComment(
            series=reply.series,
            period=period,
            text=text,
            name=reply.name,
            date=date.today(),
            fingerprint=reply.fingerprint,
            reply=reply.code,
        )
