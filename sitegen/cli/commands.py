"""The commands, their options, and their exit status."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from sitegen.core.errors import UsageError, explain
from sitegen.core.version import __version__

FAILED, WRONG_CALL, INTERRUPTED = 1, 2, 130

Command = Callable[..., None]


class _Commands(click.Group):
    """Turns every error into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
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


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="sitegen")
def main() -> None:
    """Seasonally adjust a folder of monthly and quarterly series, and write a site to review."""


_source = click.argument("source", type=click.Path(path_type=Path), default="series")
_overrides = click.option(
    "--set",
    "overrides",
    metavar="KEY=VALUE",
    multiple=True,
    help="Override a setting for every series. VALUE is read as TOML, else as text.",
)


def _names(_ctx: click.Context, _param: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


def _run_options(command: Command) -> Command:
    options = [
        click.option("--methods", metavar="A,B", callback=_names, help="Methods to run, or all."),
        click.option("--only", metavar="GLOB", multiple=True, help="Only series with these ids."),
        click.option(
            "--jobs", metavar="N", type=click.IntRange(1), help="Processes [default: one a core]."
        ),
        _overrides,
    ]
    for option in reversed(options):
        command = option(command)
    return command


@main.command()
@_source
@click.option(
    "-o",
    "--output",
    "out",
    type=click.Path(path_type=Path),
    default="output",
    show_default=True,
    help="The site's folder.",
)
@_run_options
@click.option("--prune", is_flag=True, help="With --only, drop the site's other series.")
@click.option("--strict", is_flag=True, help="Exit with status 1 if a series is graded poor.")
def build(
    source: Path,
    out: Path,
    methods: list[str] | None,
    only: tuple[str, ...],
    jobs: int | None,
    overrides: tuple[str, ...],
    prune: bool,
    strict: bool,
) -> None:
    """Write the site for SOURCE, a folder (default: series) or one data file."""
    from sitegen.cli import terminal
    from sitegen.publish import plan
    from sitegen.publish.build import build_site

    project = plan.load(source, overrides, methods)
    terminal.say_remarks(project.remarks)
    with terminal.progress(len(plan.select(project, only))) as advance:
        report = build_site(
            project, source, out, only=only, prune=prune, workers=jobs, progress=advance
        )
    terminal.say_problems(report.problems)
    terminal.say_built(report, out)
    sys.exit(0 if report.ok and not (strict and report.poor) else FAILED)


@main.command()
@_source
@_run_options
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
    from sitegen.publish.stream import stream_numbers

    project = plan.load(source, overrides, methods)
    terminal.say_remarks(project.remarks)
    entries = plan.select(project, only)
    with terminal.progress(len(entries), bar=not sys.stdout.isatty()) as advance:
        report = stream_numbers(entries, project.problems, sys.stdout, jobs, advance)
    terminal.say_problems(report.problems)
    sys.exit(0 if report.ok else FAILED)


@main.command()
@_source
@click.option("--json", "as_json", is_flag=True, help="Print every series and problem as JSON.")
@_overrides
def check(source: Path, as_json: bool, overrides: tuple[str, ...]) -> None:
    """Show how the files in SOURCE were read. Adjusts nothing."""
    from sitegen.cli import terminal
    from sitegen.cli.check import as_record, print_table
    from sitegen.publish import plan
    from sitegen.publish.results import to_json

    project = plan.load(source, overrides)
    if as_json:
        click.echo(to_json(as_record(project)), nl=False)
    else:
        print_table(project)
    terminal.say_remarks(project.remarks)
    terminal.say_problems(project.problems)
    sys.exit(FAILED if project.problems else 0)
