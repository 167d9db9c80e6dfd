"""The command that builds, serves, and builds again on every change."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sitegen.cli import flags
from sitegen.core.errors import InputError, Problem, explain

if TYPE_CHECKING:
    from sitegen.publish.serve.preview import Preview

# A build takes the problems that it may tolerate (any, if None), and returns those that it found.
_Build = Callable[[set[Problem] | None], set[Problem]]


@click.command()
@flags.source
@flags.output
@flags.selection
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any that is free.",
)
def serve(
    source: Path,
    out: Path,
    methods: list[str] | None,
    only: tuple[str, ...],
    jobs: int | None,
    overrides: tuple[str, ...],
    port: int,
) -> None:
    """Show the site on this machine, and rebuild it on every change."""
    from sitegen.cli import terminal
    from sitegen.publish import plan
    from sitegen.publish.building.build import build_site, load_for
    from sitegen.publish.serve.preview import Preview

    def build(known: set[Problem] | None) -> set[Problem]:
        with terminal.building(terminal.runner(jobs), out) as runner:
            project = load_for(out, source, overrides, methods)
            if known is not None and (new := [p for p in project.problems if p not in known]):
                raise InputError("\n".join(map(str, new)))
            terminal.say_remarks(project.remarks)
            with terminal.progress(plan.count(project, only)) as advance:
                report = build_site(project, out, only=only, runner=runner, progress=advance)
        terminal.say_problems(report.problems)
        terminal.say_built(report)
        return set(project.problems)

    with Preview(out, port) as preview:
        _follow(source, preview, build)


def _follow(source: Path, preview: "Preview", build: _Build) -> None:
    from sitegen.cli.terminal import say
    from sitegen.publish.serve import watching

    seen = watching.stamps(source)
    known = build(None)
    preview.renew()
    with preview.serving(), suppress(KeyboardInterrupt):
        say("open", f"{preview.address} (Ctrl-C stops the server)")
        while True:
            seen = watching.next_change(source, seen)
            try:
                known = build(known)
            except Exception as error:
                lines = explain(error).splitlines()
                for line in lines:
                    say("error", line)
                preview.errors = ["The last edit has a fault; this is the site before it.", *lines]
            else:
                preview.errors = []
                preview.renew()
