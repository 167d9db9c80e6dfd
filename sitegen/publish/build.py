"""Build a site: run each series' job, write its folder, then write the site-wide pages."""

import json
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from sitegen.core.errors import Problem, SitegenError, UsageError
from sitegen.inputs.project import Project
from sitegen.pages.site import site_pages
from sitegen.publish.csvs import summary_csv
from sitegen.publish.folder import OutputFolder
from sitegen.publish.jobs import Job, Product, build_series, failed_series
from sitegen.publish.plan import is_selected, select
from sitegen.publish.workers import default_workers, run_jobs
from sitegen.review.summary import Summary

Progress = Callable[[Summary], None]


@dataclass(frozen=True)
class Report:
    """What a call did: a Summary for each series that it ran, and the files it could not use."""

    summaries: tuple[Summary, ...]
    problems: tuple[Problem, ...]

    @property
    def ok(self) -> bool:
        """False if a file or a method failed. A skipped method is no failure."""
        statuses = {method.status for summary in self.summaries for method in summary.methods}
        return not self.problems and "failed" not in statuses

    @property
    def poor(self) -> tuple[Summary, ...]:
        """The series whose primary adjustment is graded poor."""
        return tuple(summary for summary in self.summaries if summary.grade == "poor")


def build_site(
    project: Project,
    source: Path,
    out: Path,
    *,
    only: Sequence[str] = (),
    prune: bool = False,
    workers: int | None = None,
    progress: Progress = lambda summary: None,
) -> Report:
    jobs = [Job(entry, project.site.title) for entry in select(project, only)]
    folder = OutputFolder(out, source)
    kept = [] if prune else _keep_others(folder, only)
    built: list[Summary] = []
    problems = list(project.problems)
    products = run_jobs(build_series, failed_series, jobs, workers or default_workers())
    with closing(products):
        for job, product in zip(jobs, products, strict=True):
            try:
                _write_series(folder, product)
            except SitegenError as error:
                problems.append(Problem(job.entry.series.file, f"{product.summary.id}: {error}"))
                continue
            built.append(product.summary)
            progress(product.summary)
    summaries = sorted([*built, *kept], key=lambda summary: summary.id)
    pages = site_pages(project.site.title, project.intro, summaries, problems)
    folder.write(pages | {"summary.csv": summary_csv(summaries)})
    folder.finish()
    return Report(tuple(built), tuple(problems))


def _write_series(folder: OutputFolder, product: Product) -> None:
    prefix = f"series/{product.summary.id}"
    folder.write({f"{prefix}/{name}": content for name, content in product.files.items()})


def _keep_others(folder: OutputFolder, only: Sequence[str]) -> list[Summary]:
    """The published series that `--only` leaves alone."""
    ids = {name.split("/")[1] for name in folder.published if name.startswith("series/")}
    kept = []
    for series_id in sorted(id_ for id_ in ids if not is_selected(id_, only)):
        results = folder.path / "series" / series_id / "results.json"
        try:
            kept.append(Summary.model_validate(json.loads(results.read_bytes())["summary"]))
        except (OSError, ValueError, KeyError, TypeError):
            raise UsageError(
                f"{results} is missing or damaged, so --only cannot keep that series; "
                "build without --only, or add --prune"
            ) from None
        folder.keep(f"series/{series_id}/")
    return kept
