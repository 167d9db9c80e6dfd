"""Build a site: make the series that are out of date, then the site-wide pages."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from sitegen.core.errors import Problem, SitegenError
from sitegen.core.system.interrupts import interruptible
from sitegen.inputs.project import Project
from sitegen.publish.building import archive as archiving
from sitegen.publish.building import cache, site_pages, tasks
from sitegen.publish.building.holidays import moved_holidays
from sitegen.publish.building.job import Job, JobOutput
from sitegen.publish.building.scope import Scope, kept_summary, scope_of
from sitegen.publish.execution.runner import Runner
from sitegen.publish.plan import is_selected, load
from sitegen.publish.storage.manifest import (
    BuildOrigin,
    Manifest,
    SeriesEntry,
    build_time,
    versions,
)
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.alerts.of_site import SiteAlert, VanishedSeries, site_alerts, with_site_alerts
from sitegen.review.many_summaries import Outline, ShelvedSummaries, packed, unpacked
from sitegen.review.summary import Alert, Summary

Progress = Callable[[Summary], None]


@dataclass(frozen=True)
class Report:
    """The result of a call: a Summary for each series, and the files that could not be used.

    `refitted` has the ids of the series that were not already up to date, and `vanished` the
    records, by id, of those that only the earlier release has. `notes` say what became of an
    earlier site, archive or freeze. `site_bytes` is the size of a built site, without `.sitegen`.
    """

    summaries: Sequence[Summary]
    problems: tuple[Problem, ...]
    refitted: tuple[str, ...] = ()
    vanished: Mapping[str, VanishedSeries] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    site_bytes: int = 0

    @property
    def outlines(self) -> Sequence[Outline]:
        if isinstance(self.summaries, ShelvedSummaries):
            return self.summaries.outlines
        return [Outline.of(summary) for summary in self.summaries]

    @property
    def ok(self) -> bool:
        """False if a file or a method failed. A skipped method is no failure."""
        return not self.problems and not any(each.has_failure for each in self.outlines)

    @property
    def poor(self) -> tuple[Summary, ...]:
        """The series whose primary adjustment is graded poor."""
        return tuple(summary for summary in self.summaries if summary.grade == "poor")

    @property
    def without_result(self) -> tuple[Summary, ...]:
        """The series whose primary failed, or to which no method applies."""
        return tuple(summary for summary in self.summaries if summary.status != "ok")

    @property
    def is_below_standard(self) -> bool:
        """Whether it fails --strict."""
        return any(each.grade == "poor" or each.status != "ok" for each in self.outlines)

    @property
    def alerts(self) -> tuple[SiteAlert, ...]:
        """Every alert, the most urgent first."""
        return tuple(site_alerts(self.outlines, self.vanished))

    @property
    def blocking(self) -> tuple[SiteAlert, ...]:
        """The alerts that fail --fail-on-alert."""
        return tuple(alert for alert in self.alerts if alert.blocks)


def load_for(
    out: Path, source: Path, overrides: Sequence[str], methods: Sequence[str] | None
) -> Project:
    """Read the project, with the help of the last build into `out`."""
    return load(source, overrides, methods, readings=cache.recall_readings(out))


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
        work = _Work(folder, progress, scope.left_behind)
        for id_ in scope.kept:
            work.show(kept_summary(folder, id_))
        for summary in scope.unread.values():
            work.show(summary)
        if archive is not None:
            archiving.check_scope(scope)
        folder.notes += moved_holidays(project, folder)
        work.run([job for job in scope.jobs if not work.reuse(job)], running)
        problems = (*project.problems, *(work.unwritten[id_] for id_ in sorted(work.unwritten)))
        manifest = _manifest(project, scope, work, moment.strftime("%Y-%m-%dT%H:%M:%SZ"))
        site_pages.write(folder, project, scope, manifest, work.shown, problems)
        _tidy_cache(folder, project, scope, work.done)
        with archiving.packed(archive, project, folder, manifest, moment, previous):
            folder.finish(manifest)
        size = folder.site_bytes()
    summaries = work.shown.of_ids(job.entry.series.id for job in scope.jobs)
    refitted = tuple(sorted(work.refitted))
    vanished = {k: v for k, v in (scope.removed or {}).items() if is_selected(k, only)}
    return Report(summaries, problems, refitted, vanished, tuple(folder.notes), size)


@dataclass
class _Work:
    """A build in progress, which reuses or runs each job and writes its files.

    `shown` has the Summaries of the site, with their sign-offs and alerts.
    """

    folder: OutputFolder
    progress: Progress
    left_behind: Mapping[str, Alert]
    unwritten: dict[str, Problem] = field(default_factory=dict)
    done: set[str] = field(default_factory=set)
    shown: ShelvedSummaries = field(default_factory=ShelvedSummaries)
    refitted: list[str] = field(default_factory=list)

    def reuse(self, job: Job) -> bool:
        """Reuse an earlier build's results if they are still valid; return whether they were."""
        cached, attached = cache.recall(self.folder, job.entry.series.id) or (None, b"")
        if cached is None or cached.numbers != job.numbers:
            return False
        record, draft = attached.split(b"\n", 1)
        if cached.full_books != job.has_full_books(summary := unpacked(record)):
            return False
        if cached.dressing == job.pages_key and self.folder.keep(cached.files | cached.pages):
            self._finished(job, summary, record)
            return True
        if is_kept := self.folder.keep(cached.files):
            self._write(job, cached, JobOutput(summary, {}, draft))
        return is_kept

    def run(self, jobs: Sequence[Job], runner: Runner) -> None:
        # The longest first, so that no worker is left with one while the others stand idle.
        jobs = sorted(
            jobs, key=lambda job: -sum(len(each.series) for each in job.entry.with_parts())
        )
        with closing(runner.as_finished(tasks.make_series, tasks.make_failure, jobs)) as outputs:
            for job, output in outputs:
                cached = cache.CacheEntry(
                    numbers=job.numbers * output.final,
                    full_books=job.has_full_books(output.summary),
                    files={},
                )
                self._write(job, cached, output)
                self.refitted.append(job.entry.series.id)

    def _write(self, job: Job, cached: cache.CacheEntry, output: JobOutput) -> None:
        id_, files = job.entry.series.id, output.files
        pages = output.pages or tasks.make_pages(job, output.summary, output.draft)
        try:
            hashes = self.folder.write({f"series/{id_}/{k}": v for k, v in (files | pages).items()})
        except SitegenError as error:
            self.unwritten[id_] = Problem(job.entry.series.file, f"{id_}: {error}")
            return
        cached.pages = {name: hashes.pop(name) for name in (f"series/{id_}/{k}" for k in pages)}
        cached.files, cached.dressing = cached.files | hashes, job.pages_key
        cache.remember(self.folder, id_, cached, record := packed(output.summary), output.draft)
        self._finished(job, output.summary, record)

    def _finished(self, job: Job, summary: Summary, record: bytes) -> None:
        shown = with_site_alerts(signed := job.signed(summary), self.left_behind)
        self.shown.add(shown, record if shown is summary else b"")
        self.done.add(job.entry.series.id)
        self.progress(signed)

    def show(self, summary: Summary) -> None:
        self.shown.add(with_site_alerts(summary, self.left_behind))


def _tidy_cache(folder: OutputFolder, project: Project, scope: Scope, done: set[str]) -> None:
    names = {*done, *scope.kept, *site_pages.CACHE_NAMES}
    # They would hold what the site keeps back: the series left out, or the periods after a span.
    ends_early = any(entry.settings.span[1] for entry in project.entries)
    if project.readings and scope.whole and not ends_early:
        cache.remember_readings(folder, project.readings)
        names.add(cache.READINGS)
    cache.forget_all_but(folder, names)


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
