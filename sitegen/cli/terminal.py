"""Progress and messages, on standard error."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn
from rich.text import Text

from sitegen.core.errors import Problem

if TYPE_CHECKING:
    from sitegen.publish.building.build import Report
    from sitegen.publish.execution.runner import Runner
    from sitegen.review.summary import Summary

_STYLES = {
    "error": "bold red",
    "failed": "bold red",
    "differs": "bold red",
    "alert": "bold red",
    "warning": "yellow",
    "skipped": "yellow",
    "poor": "yellow",
    "notice": "yellow",
    "done": "bold green",
}
_JOBS_IMPORT = ("sitegen.publish.building.series_files", "numba", "scipy.linalg", "scipy.special")
_PAGES_LIMIT = 10**9
_console = Console(stderr=True, soft_wrap=True, highlight=False)


def printable(text: str) -> str:
    """Escape the control characters in a user's text, so that a terminal does not act on them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(kind: str, message: str) -> None:
    _console.print(Text.assemble((f"{kind}:", _STYLES.get(kind, "")), " ", printable(message)))


def runner(
    jobs: int | None, time_limit: float | None = None, scheduler: str | None = None
) -> "Runner":
    from sitegen.publish.execution.runner import Runner

    return Runner(jobs, time_limit, scheduler, lambda message: say("note", message))


def building(runner: "Runner", out: Path) -> "AbstractContextManager[Runner]":
    """A new site is sure to need the workers, so they start before anything else is imported."""
    return runner.ahead(() if (out / "manifest.json").exists() else _JOBS_IMPORT)


def say_problems(problems: Iterable[Problem]) -> None:
    for problem in problems:
        say("error", str(problem))


def say_remarks(remarks: Iterable[Problem]) -> None:
    for remark in remarks:
        say("note", str(remark))


def say_alerts(report: "Report") -> None:
    for alert in report.alerts:
        label = "accepted" if alert.accepted else "alert" if alert.fails else "warning"
        remedy = "" if alert.accepted else f" {alert.remedy}"
        say(label, f"{alert.id}: {alert.kind}: {alert.cause.rstrip('.')}.{remedy}")


def say_built(report: "Report", out: Path | None = None, archive: Path | None = None) -> None:
    say_alerts(report)
    for each in report.outlines:
        if each.grade == "poor":
            say("poor", f"{each.id}: {each.first_reason}")
    for note in report.notes:
        say("note", note)
    adjusted = sum(each.status == "ok" for each in report.outlines)
    faults = "" if report.ok else ", with the failures above"
    ready = len(report.summaries) - len(report.refitted)
    kept = f" ({ready} up to date already)" * (ready > 0)
    count = len(report.blocking)
    alerts = f"; {count} alert{'s' * (count > 1)} to settle" * (count > 0)
    say("done", f"{adjusted} of {len(report.summaries)} series adjusted{kept}{faults}{alerts}")
    if report.site_bytes:
        say("size", size_in_words(report.site_bytes))
    if archive is not None:
        say("archive", str(archive))
    if out is not None:
        say("open", str(out / "index.html"))


def size_in_words(size: int) -> str:
    if size < _PAGES_LIMIT:
        return f"{size / 1e6:.1f} MB"
    return (
        f"{size / 1e9:.2f} GB, and GitHub Pages takes 1 GB; "
        'books = "attention" or "brief" gives a smaller site than "full"'
    )


@contextmanager
def progress(total: int, bar: bool = True) -> Iterator[Callable[["Summary"], None]]:
    """Show progress: a bar on a terminal, or one line per series in a log.

    Failed and skipped methods are reported at once.
    """
    columns = (BarColumn(), MofNCompleteColumn(), "series", TimeRemainingColumn())
    live = _console.is_terminal
    with Progress(
        *columns,
        console=_console,
        transient=True,
        redirect_stdout=False,
        disable=not (live and bar),
    ) as display:
        task = display.add_task("", total=total)

        def advance(summary: "Summary") -> None:
            display.advance(task)
            if not live:
                line = f"[{display.tasks[0].completed:.0f}/{total}] {summary.id}"
                print(line, file=_console.file, flush=True)  # rich takes longer than a rebuild.
            for method in summary.methods:
                if method.status != "ok":
                    say(method.status, f"{summary.id}, {method.method}: {method.reason}")

        yield advance
