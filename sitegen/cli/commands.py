"""The commands, their options, and their exit status."""

import atexit
import gc
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from sitegen.cli import flags, records, serve, share
from sitegen.cli.flags import FAILED, INTERRUPTED, WRONG_CALL
from sitegen.core.errors import UsageError, explain
from sitegen.core.system.garbage import seldom_collected
from sitegen.core.system.interrupts import terminable
from sitegen.core.system.quoting import shell_word
from sitegen.core.version import __version__


class _Commands(click.Group):
    """The command group, which turns every error into a message and an exit status."""

    def main(self, *arguments: Any, **named: Any) -> Any:
        _set_encodings()
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin as it loads.
        atexit.register(gc.freeze)  # So that Python does not search every object as it ends.
        # On Windows click would match every word against file names, even that of --only.
        named.setdefault("windows_expand_args", False)
        return super().main(*arguments, **named)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with terminable(), seldom_collected():
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            sys.exit(INTERRUPTED)
        except Exception as error:
            if os.environ.get("SITEGEN_DEBUG"):
                raise
            from sitegen.cli.terminal import say

            for line in explain(error).splitlines():
                say("error", line)
            sys.exit(WRONG_CALL if isinstance(error, UsageError) else FAILED)


def _set_encodings() -> None:
    """Files and pipes get UTF-8, not the system's code page, unless the user has named another."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keep = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if keep else "utf-8", errors="backslashreplace")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="sitegen")
def main() -> None:
    """Seasonally adjust a folder of monthly and quarterly series, and write a site to review."""


main.add_command(records.freeze)
main.add_command(records.signoff)
main.add_command(share.share)
main.add_command(records.verify)
main.add_command(records.pdf)
main.add_command(serve.serve)


@main.command()
@flags.source
@flags.output
@flags.selection
@click.option("--prune", is_flag=True, help="With --only, drop the site's other series.")
@click.option(
    "--strict", is_flag=True, help="Exit with status 1 if a series is graded poor or has no result."
)
@click.option(
    "--fail-on-alert", is_flag=True, help="Exit with status 1 on an alert that no sign-off accepts."
)
@click.option(
    "--previous",
    metavar="SITE_OR_ZIP",
    type=flags.PATH,
    help="An earlier release, to show and explain what has changed.",
)
@click.option(
    "--archive",
    metavar="FILE.zip",
    type=flags.PATH,
    help="Also pack the site with its inputs.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask cluster.")
@flags.time_limit
def build(
    source: Path,
    out: Path,
    methods: list[str] | None,
    only: tuple[str, ...],
    jobs: int | None,
    overrides: tuple[str, ...],
    prune: bool,
    strict: bool,
    fail_on_alert: bool,
    previous: Path | None,
    archive: Path | None,
    scheduler: str | None,
    time_limit: float | None,
) -> None:
    """Write the site for SOURCE, a folder (default: series) or one data file."""
    from sitegen.cli import terminal

    with terminal.building(terminal.runner(jobs, time_limit, scheduler), out) as runner:
        from sitegen.publish import plan
        from sitegen.publish.building.build import build_site, load_for

        project = load_for(out, source, overrides, methods)
        terminal.say_remarks(project.remarks)
        with terminal.progress(plan.count(project, only)) as advance:
            report = build_site(
                project,
                out,
                only=only,
                prune=prune,
                previous=previous,
                archive=archive,
                runner=runner,
                progress=advance,
            )
    terminal.say_problems(report.problems)
    terminal.say_built(report, out, archive)
    below_standard = strict and report.is_below_standard
    alerted = fail_on_alert and report.blocking
    sys.exit(0 if report.ok and not (below_standard or alerted) else FAILED)


@main.command()
@flags.source
@flags.selection
def adjust(
    source: Path,
    methods: list[str] | None,
    only: tuple[str, ...],
    jobs: int | None,
    overrides: tuple[str, ...],
) -> None:
    """Print the components of every series in SOURCE as CSV."""
    from sitegen.cli import terminal
    from sitegen.publish import plan
    from sitegen.publish.components_table import stream_numbers

    project = plan.load(source, overrides, methods)
    terminal.say_remarks(project.remarks)
    entries = plan.select(project, only)
    with terminal.progress(len(entries), bar=not sys.stdout.isatty()) as advance:
        report = stream_numbers(
            entries, project.problems, sys.stdout, terminal.runner(jobs), advance, terminal.say
        )
    terminal.say_problems(report.problems)
    terminal.say_alerts(report)
    sys.exit(0 if report.ok else FAILED)


@main.command()
@flags.source
@click.option("--json", "as_json", is_flag=True, help="Print every series and problem as JSON.")
@flags.overrides
@click.option(
    "--x13", metavar="PROGRAM", help="Compare each spec's results with this Census program's."
)
@flags.time_limit
def check(
    source: Path,
    as_json: bool,
    overrides: tuple[str, ...],
    x13: str | None,
    time_limit: float | None,
) -> None:
    """Show how the files in SOURCE were read. Adjusts nothing, unless --x13 is given."""
    from sitegen.cli import terminal
    from sitegen.cli.check import as_record, print_calendars, print_table
    from sitegen.publish import plan
    from sitegen.publish.exports.results_json import to_json

    project, compared = plan.load(source, overrides), {}
    if not as_json:
        print_table(project)
        print_calendars(project)
    terminal.say_remarks(project.remarks)
    if x13 is not None:
        from sitegen.cli.agreement import compare_specs
        from sitegen.publish.agreement.census_program import CensusProgram

        compared["x13"] = compare_specs(project, CensusProgram.named(x13, time_limit), as_json)
    if as_json:
        click.echo(to_json(as_record(project) | compared), nl=False)
    terminal.say_problems(project.problems)
    agreed = all(each.agrees for each in compared.get("x13", ()))
    sys.exit(0 if agreed and not project.problems else FAILED)


@main.command()
@click.argument("folder", metavar="[DIR]", type=flags.PATH, default="series")
def init(folder: Path) -> None:
    """Make a small working project in DIR (default: series)."""
    from sitegen.cli import terminal
    from sitegen.publish.starter import start_project

    terminal.say("done", f"{folder} holds {', '.join(start_project(folder))}")
    terminal.say("next", f"sitegen serve {shell_word(str(folder))}")
