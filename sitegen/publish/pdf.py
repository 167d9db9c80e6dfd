"""Write each series' book as a PDF file."""

from collections.abc import Callable, Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sitegen.core.errors import UsageError
from sitegen.inputs.project import Entry, Project
from sitegen.pages.pdf import document
from sitegen.publish.building.build import Progress, Report
from sitegen.publish.execution.runner import Runner
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.review.adjustment.outcomes import failed_review
from sitegen.review.alerts.of_series import series_alerts
from sitegen.review.alerts.of_site import has_full_books, left_behind
from sitegen.review.pipeline import review_series
from sitegen.review.summary import Summary, summarize


@dataclass(frozen=True)
class _Printed:
    """One series' summary and PDF, with any characters that no font has."""

    summary: Summary
    pdf: bytes
    lacking: str = ""


def targets(project: Project, entries: Sequence[Entry], out: Path) -> list[Path]:
    """The PDF path of each series. `out` is a folder, or a file for a single series."""
    if out.suffix.lower() != ".pdf":
        if out.exists() and not out.is_dir():
            raise UsageError(f"{out} is a file; give -o a folder, or a name that ends in .pdf")
        return [out / f"{entry.series.id}.pdf" for entry in entries]
    if len(entries) > 1:
        raise UsageError(
            f"{out} can hold one series, and {project.source} has {len(entries)}; "
            "choose one with --only, or give -o a folder"
        )
    return [out] * len(entries)


def print_books(
    project: Project,
    entries: Sequence[Entry],
    files: Sequence[Path],
    runner: Runner,
    progress: Progress,
    say: Callable[[str, str], None],
) -> Report:
    """Write each series' book to its file.

    A series that fails gets a page that says so, in place of any earlier book.
    """
    summaries = []
    printed = partial(_printed, frozenset(left_behind(project.entries, None)))
    with closing(runner.run(printed, _failed, entries)) as results:
        for target, result in zip(files, results, strict=True):
            with atomic_write(target) as stream:
                stream.write(result.pdf)
            summaries.append(result.summary)
            progress(result.summary)
            if result.lacking:
                lacks = f"every installed font lacks {result.lacking}, which show as boxes"
                say("note", f"{target}: {lacks}; install one for that script, such as Noto Sans")
    return Report(tuple(summaries), project.problems)


def _printed(behind: Collection[str], entry: Entry, failure: str = "") -> _Printed:
    review = failed_review(entry, failure) if failure else review_series(entry)
    summary = summarize(review).signed(entry.signoffs)
    books = entry.settings.books
    alerts = series_alerts(review) if books == "attention" else ()
    full = has_full_books(
        books, summary.model_copy(update={"alerts": alerts}), summary.id in behind
    )
    paper = document(review, summary, entry.notes, full)
    return _Printed(summary, paper.pdf(), paper.lacking)


def _failed(entry: Entry, reason: str) -> _Printed:
    return _printed((), entry, reason)
