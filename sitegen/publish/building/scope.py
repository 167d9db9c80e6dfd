"""What a build does with each series: make it, keep it, or show that it can no longer be read."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sitegen.core.errors import UsageError
from sitegen.inputs.config.layers import CONFIG_FILE
from sitegen.inputs.ids import slug
from sitegen.inputs.project import Entry, Project
from sitegen.publish.building.job import Job, absent_from
from sitegen.publish.building.previous_release import read_previous
from sitegen.publish.plan import is_selected, select
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.alerts.of_site import VanishedSeries, left_behind
from sitegen.review.releases.release_changes import NotCompared
from sitegen.review.summary import Alert, MethodSummary, Summary

_NEW = NotCompared("new", "the earlier release did not have this series")


@dataclass(frozen=True)
class Scope:
    """The plan of a build: which series it makes, keeps, or shows as unreadable.

    `kept` are the published series that --only leaves alone, and `outdated` those of them that
    today's inputs would not give. `removed` are those that only the --previous site
    has, and is None without one. `whole` says that no series is left out. `left_behind`
    has the alerts of the series that got no new period.
    """

    jobs: list[Job]
    kept: list[str]
    outdated: list[str]
    unread: dict[str, Summary]
    removed: dict[str, VanishedSeries] | None
    whole: bool
    left_behind: dict[str, Alert]


def scope_of(
    project: Project, folder: OutputFolder, only: Sequence[str], prune: bool, previous: Path | None
) -> Scope:
    entries = {entry.series.id: entry for entry in project.entries}
    published = _published(folder)
    unread = [id_ for id_ in _unread(project, folder) if not prune or is_selected(id_, only)]
    selected = select(project, only, unread)
    kept = [id_ for id_ in published if not (prune or is_selected(id_, only) or id_ in unread)]
    site = {*kept, *unread, *(entry.series.id for entry in selected)}
    readable = site.difference(unread)
    earlier = previous and read_previous(
        previous, [e for i, e in entries.items() if i in site], folder, project
    )
    behind = left_behind(project.entries, earlier.ends if earlier else None)

    def job(entry: Entry) -> Job:
        release = earlier.releases.get(entry.series.id, _NEW) if earlier else None
        entry = entry.inheriting(earlier.inheritances) if earlier else entry
        absent = absent_from(readable, entry)
        return Job(entry, project.site, release, absent, entry.series.id in behind)

    keys, whole = (
        {id_: own.key for id_, own in folder.published.series.items()},
        site >= set(entries),
    )
    removed = None
    if earlier:
        gone = (id_ for id_ in sorted(earlier.summaries) if id_ not in site and id_ not in entries)
        removed = {
            id_: VanishedSeries.of(earlier.summaries[id_], project.signoffs.get(id_, ()))
            for id_ in gone
            if is_selected(id_, only) or (whole and not prune)
        }
    return Scope(
        [job(entry) for entry in selected],
        kept,
        [id_ for id_ in kept if id_ not in entries or job(entries[id_]).key != keys.get(id_)],
        {id_: _failed(project, folder, id_, whole) for id_ in unread},
        removed,
        whole,
        behind,
    )


def shown_fault(message: str, whole: bool) -> str:
    """The message to publish for a fault.

    A partial site gets a generic one, since a message may quote values of a series left out.
    """
    return message if whole else "it could not be used; sitegen check says why"


def _published(folder: OutputFolder) -> list[str]:
    ids = (group.split("/")[1] for group in folder.listed.groups() if group.endswith("/"))
    return [id_ for id_ in ids if id_ == slug(id_)]


def _unread(project: Project, folder: OutputFolder) -> list[str]:
    """The published series whose file now has a fault, and no longer gives them."""
    faulty, ids = {p.file for p in project.problems}, {e.series.id for e in project.entries}
    listed = folder.published.series.items()
    return [
        id_ for id_, own in listed if own.file in faulty and id_ not in ids and id_ == slug(id_)
    ]


def _summary(folder: OutputFolder, id_: str) -> Summary | None:
    try:
        results = (folder.path / "series" / id_ / "results.json").read_bytes()
        return Summary.model_validate(json.loads(results)["summary"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def kept_summary(folder: OutputFolder, id_: str) -> Summary:
    """Carry over the files of a series that --only leaves alone."""
    files = folder.listed.group(f"series/{id_}/")
    if not folder.keep(files) or (summary := _summary(folder, id_)) is None:
        raise UsageError(
            f"files of series/{id_} in the output folder are missing or changed, so --only cannot "
            "keep that series; build without --only, or add --prune"
        )
    return summary


def _failed(project: Project, folder: OutputFolder, id_: str, whole: bool) -> Summary:
    """The summary of a series that can no longer be read: its old name, and no numbers."""
    file, old = folder.published.series[id_].file, _summary(folder, id_)
    faults = [problem.message for problem in project.problems if problem.file == file]
    fault = next((text for text in faults if file != CONFIG_FILE or id_ in text), faults[0])
    reason = f"{file}: {shown_fault(fault, whole)}"
    methods = (
        MethodSummary(method=m.method, title=m.title, status="failed", reason=reason, slot=m.slot)
        for m in (old.methods if old else ())
    )
    names = ("title", "units", "group", "frequency", "primary")
    known = old.model_dump(include=set(names)) if old else dict.fromkeys(names, "") | {"title": id_}
    return Summary(
        **known,
        **{"id": id_, "file": file, "start": "", "end": "", "status": "failed", "reason": reason},
        latest=None,
        methods=tuple(methods),
    )
