"""The command that writes some series as one file to mail."""

from pathlib import Path

import click

from sitegen.cli import flags


@click.command()
@click.argument("site", metavar="SITE_OR_ZIP", type=flags.PATH)
@click.option(
    "--only", metavar="GLOB", multiple=True, required=True, help="The series with these ids."
)
@click.option(
    "-o",
    "--output",
    "out",
    metavar="FILE.html",
    type=flags.PATH,
    required=True,
    help="The file to write.",
)
@click.option("--full", is_flag=True, help="Add the books of the other methods.")
def share(site: Path, only: tuple[str, ...], out: Path, full: bool) -> None:
    """Write some series of a site as one self-contained page. Adjusts nothing."""
    from sitegen.cli.terminal import say
    from sitegen.publish.sharing import share as sharing

    written = sharing.share(site, only, out, full)
    for note in written.notes:
        say("note", note)
    held = ", ".join(written.ids) if len(written.ids) <= 8 else f"{len(written.ids):,} series"
    say("done", f"{out} holds {held}, in {written.size / 1e6:.1f} MB")
