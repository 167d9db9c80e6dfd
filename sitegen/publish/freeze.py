"""Choose afresh, and write the choices beside the configuration."""

from collections.abc import Sequence
from contextlib import closing

from sitegen.core.errors import ConfigError, Problem, UsageError
from sitegen.core.frozen import FROZEN_FILE, Frozen
from sitegen.inputs.frozen_file import frozen_text, read_frozen
from sitegen.inputs.project import Entry, Project
from sitegen.publish.build import Progress, Report
from sitegen.publish.plan import select
from sitegen.publish.running import Runner
from sitegen.publish.safely import replacing
from sitegen.review.freezing import frozen_of
from sitegen.review.outcomes import failed_review, run_methods
from sitegen.review.summary import Summary, summarize


def freeze(project: Project, only: Sequence[str], runner: Runner, progress: Progress) -> Report:
    """`project` is thawed. A series that is not selected, or that fails, keeps its old record."""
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
    with replacing(target) as stream:
        stream.write(frozen_text(records).encode())
    return Report(tuple(summaries), project.problems)


def _chosen(entry: Entry) -> tuple[Summary, Frozen | None]:
    review = run_methods(entry.series, entry.settings, entry.company)
    return summarize(review), frozen_of(review)


def _failed(entry: Entry, reason: str) -> tuple[Summary, Frozen | None]:
    return summarize(failed_review(entry, reason)), None
