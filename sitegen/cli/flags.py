"""Arguments and options that several commands share, and their exit status."""

import glob
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

FAILED, WRONG_CALL, INTERRUPTED = 1, 2, 130

Command = Callable[..., None]


def expanded(word: str) -> list[str]:
    """The paths that a word stands for. Windows' shells leave ~ and * to the program."""
    if sys.platform != "win32" or Path(word).exists():
        return [word]
    word = os.path.expandvars(os.path.expanduser(word))  # noqa: PTH111
    return sorted(glob.glob(word, recursive=True)) or [word]  # noqa: PTH207


class _PathType(click.Path):
    """A path on the command line. Only paths are expanded, and no id or comment is."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        first, *others = expanded(str(value))
        if others:
            self.fail(f"{value} matches {len(others) + 1} paths; name one", param, ctx)
        return super().convert(first, param, ctx)


PATH = _PathType(path_type=Path)


def _names(_ctx: click.Context, _param: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


def _texts(_ctx: click.Context, _param: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    for text in texts:
        if (shown := text.encode(errors="replace").decode()) != text:
            raise click.BadParameter(f"{shown} is not UTF-8; save the script that has it as UTF-8")
    return texts


source = click.argument("source", type=PATH, default="series")
output = click.option(
    "-o",
    "--output",
    "out",
    type=PATH,
    default="output",
    show_default=True,
    help="The site's folder.",
)
overrides = click.option(
    "--set",
    "overrides",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_texts,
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
