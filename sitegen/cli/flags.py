"""Arguments and options that several commands share, and their exit status."""

from collections.abc import Callable
from pathlib import Path

import click

FAILED, WRONG_CALL, INTERRUPTED = 1, 2, 130

Command = Callable[..., None]


def _names(_ctx: click.Context, _param: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


source = click.argument("source", type=click.Path(path_type=Path), default="series")
output = click.option(
    "-o",
    "--output",
    "out",
    type=click.Path(path_type=Path),
    default="output",
    show_default=True,
    help="The site's folder.",
)
overrides = click.option(
    "--set",
    "overrides",
    metavar="KEY=VALUE",
    multiple=True,
    help="Override a setting for every series. VALUE is read as TOML, else as text.",
)
only = click.option("--only", metavar="GLOB", multiple=True, help="Only series with these ids.")
jobs = click.option(
    "--jobs", metavar="N", type=click.IntRange(1), help="Processes [default: one a core]."
)
time_limit = click.option(
    "--time-limit",
    metavar="SECONDS",
    type=click.FloatRange(0, 1e6, min_open=True),
    help="The longest that one series may take [default: 600].",
)


def selection(command: Command) -> Command:
    """Add the options --methods, --only, --jobs and --set to a command."""
    options = [
        click.option("--methods", metavar="A,B", callback=_names, help="Methods to run, or all."),
        only,
        jobs,
        overrides,
    ]
    for option in reversed(options):
        command = option(command)
    return command
