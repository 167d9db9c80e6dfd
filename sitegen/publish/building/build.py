"""Build a site: make the series that are out of date, then the site-wide pages."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from sitegen.core.errors import Problem, SitegenError
from sitegen.core.system.interrupts import interruptible
from sitegen.inputs.project import Project
from sitegen.publish.building import archive as archiving
from sitegen.publish.building import cache, site_pages
from sitegen.publish.building.holidays import moved_holidays
from sitegen.publish.building.job import Job
from sitegen.publish.building.scope import Scope, scope_of
from sitegen.publish.execution.runner import Runner
from sitegen.publish.plan import is_selected
from sitegen.publish.storage.manifest import (
    BuildOrigin,
    Manifest,
    SeriesEntry,
    build_time,
    versions,
)
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.alerts.of_site import SiteAlert, VanishedSeries, site_alerts, with_site_alerts
from sitegen.review.summary import Summary

Progress = Callable[[Summary], None]


@dataclass(frozen=True)
class Report:
    """The result of a call: a Summary for each series, and the files that could not be used.

    `refitted` has the ids of the series that were not already up to date, and `vanished` the
    records, by id, of those that only the earlier release has. `notes` say what became of an
    earlier site, archive or freeze. `site_bytes` is the size of a built site, without `.sitegen`.
    """

    summaries: tuple[Summary, ...]
    problems: tuple[Problem, ...]
    refitted: tuple[str, ...] = ()
    vanished: Mapping[str, VanishedSeries] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    site_bytes: int = 0

    @property
    def ok(self) -> bool:
        """False if a file or a method failed. A skipped method is no failure."""
        statuses = {method.status for summary in self.summaries for method in summary.methods}
        return not self.problems and "failed" not in statuses

    @property
    def poor(self) -> tuple[Summary, ...]:
        """The series whose primary adjustment is graded poor."""
        return tuple(summary for summary in self.summaries if summary.grade == "poor")

    @property
    def without_result(self) -> tuple[Summary, ...]:
        """The series whose primary failed, or to which no method applies."""
        return tuple(summary for summary in self.summaries if summary.status != "ok")

    @property
    def alerts(self) -> tuple[SiteAlert, ...]:
        """Every alert, the most urgent first."""
        return tuple(site_alerts(self.summaries, self.vanished))

    @property
    def blocking(self) -> tuple[SiteAlert, ...]:
        """The alerts that fail --fail-on-alert."""
        return tuple(alert for alert in self.alerts if alert.blocks)


@interruptible()
def build_site(
    project: Project,
    out: Path,
    *,
    only: Sequence[str] = (),
    prune: bool = False,
    previous: Path | None = None,
    archive: Path | None = None,
    runner: Runner | None = None,
    progress: Progress = lambda summary: None,
) -> Report:
    folder, moment = OutputFolder(out, project.source), build_time()
    if archive is not None:
        archiving.check_target(archive, project, folder)
    with (runner or Runner()).started() as running, folder.locked():
        previous = archiving.earlier_release(previous, archive, folder)
        scope = scope_of(project, folder, only, prune, previous)
        if archive is not None:
            archiving.check_scope(scope)
        folder.notes += moved_holidays(project, folder)
        work = _Work(folder, progress)
        work.run([job for job in scope.jobs if not work.reuse(job)], running)
        problems = (*project.problems, *(work.unwritten[id_] for id_ in sorted(work.unwritten)))
        manifest = _manifest(project, scope, work, moment.strftime("%Y-%m-%dT%H:%M:%SZ"))
        site_pages.write(folder, project, scope, manifest, list(work.done.values()), problems)
        cache.forget_all_but(folder, {*work.done, *scope.kept, *site_pages.CACHE_NAMES})
        with archiving.packed(archive, project, folder, manifest, moment, previous):
            folder.finish(manifest)
        size = folder.site_bytes()
    covered = (job.entry.series.id for job in scope.jobs)
    done = (work.done[id_] for id_ in covered if id_ in work.done)
    summaries = tuple(with_site_alerts(summary, scope.left_behind) for summary in done)
    refitted = tuple(sorted(work.refitted))
    vanished = {k: v for k, v in (scope.removed or {}).items() if is_selected(k, only)}
    return Report(summaries, problems, refitted, vanished, tuple(folder.notes), size)


@dataclass
class _Work:
    """A build in progress, which reuses or runs each job and writes its files.

    The drawing code is imported late, so that a build with nothing to do answers at once.
    """

    folder: OutputFolder
    progress: Progress
    unwritten: dict[str, Problem] = field(default_factory=dict)
    done: dict[str, Summary] = field(default_factory=dict)
    refitted: list[str] = field(default_factory=list)

    def reuse(self, job: Job) -> bool:
        """Reuse an earlier build's results if they are still valid; return whether they were."""
        cached, draft = cache.recall(self.folder, job.entry.series.id) or (None, b"")
        if cached is None or cached.summary is None or cached.numbers != job.numbers:
            return False
        if cached.full_books != job.has_full_books(cached.summary):
            return False
        if not self.folder.keep(cached.files):
            return False
        if cached.dressing == job.pages_key and self.folder.keep(cached.pages):
            self._finished(job, cached.summary)
        else:
            self._write(job, cached, {}, draft)
        return True

    def run(self, jobs: Sequence[Job], runner: Runner) -> None:
        if not jobs:
            return
        from sitegen.publish.building.series_files import build_series, failed_series

        # The longest first, so that no worker is left with one while the others stand idle.
        jobs = sorted(
            jobs, key=lambda job: -sum(len(each.series) for each in job.entry.with_parts())
        )
        with closing(runner.as_finished(build_series, failed_series, jobs)) as outputs:
            for job, output in outputs:
                # Through JSON, so that thousands of Summaries share their keys in memory.
                summary = Summary.model_validate_json(output.summary.model_dump_json())
                cached = cache.CacheEntry(
                    numbers=job.numbers * output.final,
                    full_books=job.has_full_books(summary),
                    summary=summary,
                    files={},
                )
                self._write(job, cached, output.files, output.draft)
                self.refitted.append(summary.id)

    def _write(
        self, job: Job, cached: cache.CacheEntry, files: dict[str, bytes], draft: bytes
    ) -> None:
        from sitegen.publish.building.series_files import pages_of

        assert cached.summary is not None
        id_, pages = job.entry.series.id, pages_of(job, cached.summary, draft)
        try:
            hashes = self.folder.write({f"series/{id_}/{k}": v for k, v in (files | pages).items()})
        except SitegenError as error:
            self.unwritten[id_] = Problem(job.entry.series.file, f"{id_}: {error}")
            return
        cached.pages = {name: hashes.pop(name) for name in (f"series/{id_}/{k}" for k in pages)}
        cached.files, cached.dressing = cached.files | hashes, job.pages_key
        cache.remember(self.folder, id_, cached, draft)
        self._finished(job, cached.summary)

    def _finished(self, job: Job, summary: Summary) -> None:
        summary = summary.signed(job.entry.signoffs)
        self.done[summary.id] = summary
        self.progress(summary)


def _manifest(project: Project, scope: Scope, work: _Work, built: str) -> Manifest:
    own = {
        job.entry.series.id: SeriesEntry(file=job.entry.series.file, key=job.key)
        for job in scope.jobs
        if job.entry.series.id in work.done
    }
    old = work.folder.published
    own |= {id_: old.series.get(id_, SeriesEntry(file="")) for id_ in scope.kept}
    own |= {id_: SeriesEntry(file=summary.file) for id_, summary in scope.unread.items()}
    carried = {}
    for id_ in scope.outdated:
        then: BuildOrigin = old.carried.get(id_, old)
        inputs = {k: v for k, v in then.inputs.items() if project.inputs.get(k) != v}
        carried[id_] = BuildOrigin(
            versions=then.versions, overrides=then.overrides, methods=then.methods, inputs=inputs
        )
    return Manifest(
        versions=versions(),
        overrides=project.overrides,
        methods=project.methods,
        inputs=dict(project.inputs),
        built=built,
        series=dict(sorted(own.items())),
        carried=carried,
        outputs={},
    )
