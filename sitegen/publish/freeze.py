"""Make the automatic choices again, and write them to sitegen.frozen.toml."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing

from sitegen.core.config.calendars import HolidaySet
from sitegen.core.config.frozen import FROZEN_FILE, FrozenSeries
from sitegen.core.errors import ConfigError, Problem, UsageError
from sitegen.inputs.calendars.kept import differences
from sitegen.inputs.config.calendars import holidays_used, places_in_use
from sitegen.inputs.config.frozen import frozen_text, read_with_holidays
from sitegen.inputs.project import Entry, Project, home_of
from sitegen.publish.building.build import Progress, Report
from sitegen.publish.execution.runner import Runner
from sitegen.publish.plan import select
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.review.adjustment.outcomes import failed_review, run_methods
from sitegen.review.releases.freeze_changes import freeze_changes
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.summary import Summary, summarize


def freeze(project: Project, only: Sequence[str], runner: Runner, progress: Progress) -> Report:
    """Freeze the choices of the selected series.

    `project` must be loaded with `ignore_frozen`. A series that is not selected, or that fails,
    keeps its old record. The report's notes list the changes against the earlier freeze.
    """
    if (home := home_of(project.source)) is None:
        raise UsageError(
            f"{project.source} is read without the files beside it, so it cannot follow frozen "
            "choices; put it in a folder, and freeze that"
        )
    target, entries = home / FROZEN_FILE, select(project, only)
    faults: list[Problem] = []
    earlier, kept = read_with_holidays(target if target.exists() else None, faults)
    if faults:
        raise ConfigError(faults)
    records = dict(earlier)
    is_whole = not only and not project.problems and home == project.source
    if is_whole:
        records = {e.series.id: records[e.series.id] for e in entries if e.series.id in records}
    summaries = []
    with closing(runner.run(_chosen, _failed, entries)) as results:
        for summary, record in results:
            if record is not None and summary.status == "ok":
                records[summary.id] = record
            summaries.append(summary)
            progress(summary)
    holidays = ({} if is_whole else kept) | holidays_used(project.entries, project.calendars)
    with atomic_write(target) as stream:
        stream.write(frozen_text(records, holidays).encode())
    notes = _changes(earlier, records, summaries) if earlier else ()
    notes = *_other_holidays(project, kept), *notes
    return Report(tuple(summaries), project.problems, notes=notes)


def _other_holidays(project: Project, kept: Mapping[str, HolidaySet]) -> Iterator[str]:
    for code, (now, years) in places_in_use(project.entries, project.calendars).items():
        if found := differences(kept.get(code, now), now, years):
            yield f"calendar {code}: the holidays package {found}"


def _changes(
    earlier: Mapping[str, FrozenSeries],
    records: Mapping[str, FrozenSeries],
    summaries: Sequence[Summary],
) -> tuple[str, ...]:
    changed = freeze_changes(earlier, records)
    failed = [summary.id for summary in summaries if summary.status != "ok"]
    count = f"{len(changed)} series changed" if changed else "nothing changed"
    return (
        *changed,
        *(f"{id_}: it has no result, and keeps its record" for id_ in failed if id_ in earlier),
        f"{count} against the earlier freeze",
    )


def _chosen(entry: Entry) -> tuple[Summary, FrozenSeries | None]:
    review = run_methods(entry.series, entry.settings, entry.job_inputs)
    return summarize(review), frozen_of(review)


def _failed(entry: Entry, reason: str) -> tuple[Summary, FrozenSeries | None]:
    return summarize(failed_review(entry, reason)), None
