"""Make the automatic choices again, and write them to sitegen.frozen.toml."""

from collections.abc import Sequence
from contextlib import closing

from sitegen.core.config.frozen import FROZEN_FILE, FrozenSeries
from sitegen.core.errors import ConfigError, Problem, UsageError
from sitegen.inputs.config.frozen import frozen_text, read_frozen
from sitegen.inputs.project import Entry, Project
from sitegen.publish.building.build import Progress, Report
from sitegen.publish.execution.runner import Runner
from sitegen.publish.plan import select
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.review.adjustment.outcomes import failed_review, run_methods
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.summary import Summary, summarize


def freeze(project: Project, only: Sequence[str], runner: Runner, progress: Progress) -> Report:
    """Freeze the choices of the selected series.

    `project` must be loaded with `ignore_frozen`. A series that is not selected, or that fails,
    keeps its old record.
    """
    if not project.source.is_dir():
        raise UsageError(
            f"{project.source} is read without the files beside it, so it cannot follow frozen "
            "choices; put it in a folder, and freeze that"
        )
    target, entries = project.source / FROZEN_FILE, select(project, only)
    faults: list[Problem] = []
    records = read_frozen(target if target.exists() else None, faults)
    if faults:
        raise ConfigError(faults)
    if not only and not project.problems:
        records = {e.series.id: records[e.series.id] for e in entries if e.series.id in records}
    summaries = []
    with closing(runner.run(_chosen, _failed, entries)) as results:
        for summary, record in results:
            if record is not None and summary.status == "ok":
                records[summary.id] = record
            summaries.append(summary)
            progress(summary)
    with atomic_write(target) as stream:
        stream.write(frozen_text(records).encode())
    return Report(tuple(summaries), project.problems)


def _chosen(entry: Entry) -> tuple[Summary, FrozenSeries | None]:
    review = run_methods(entry.series, entry.settings, entry.job_inputs)
    return summarize(review), frozen_of(review)


def _failed(entry: Entry, reason: str) -> tuple[Summary, FrozenSeries | None]:
    return summarize(failed_review(entry, reason)), None
