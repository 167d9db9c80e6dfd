"""The commands that record and audit results: freeze, signoff, verify and pdf."""

import sys
from pathlib import Path

import click

from sitegen.cli import flags, replies
from sitegen.cli.flags import FAILED
from sitegen.core.errors import UsageError


@click.command()
@flags.source
@flags.selection
def freeze(
    source: Path,
    methods: list[str] | None,
    only: tuple[str, ...],
    jobs: int | None,
    overrides: tuple[str, ...],
) -> None:
    """Make the automatic choices afresh, and keep them for later builds."""
    from sitegen.cli import terminal
    from sitegen.core.config.frozen import FROZEN_FILE
    from sitegen.publish import freeze, plan

    # The series that --only leaves out rest on the holidays that are kept.
    target = (source if source.is_dir() else source.parent) / FROZEN_FILE
    kept = target if only and target.is_file() else None
    project = plan.load(source, (*overrides, "frozen=off"), methods, True, holidays=kept)
    terminal.say_remarks(project.remarks)
    with terminal.progress(len(plan.select(project, only))) as advance:
        report = freeze.freeze(project, only, terminal.runner(jobs), advance)
    terminal.say_problems(report.problems)
    for change in report.notes:
        terminal.say("freeze", change)
    count = sum(summary.status == "ok" for summary in report.summaries)
    terminal.say("done", f"the choices of {count} series are in {target}")
    sys.exit(0 if report.ok else FAILED)


@click.command(cls=replies.WithReplies)
@flags.source
@click.option(
    "--site",
    metavar="OUT",
    type=flags.PATH,
    help="The site that was reviewed, or its archive. With --reply: today's site.",
)
@flags.only
@click.option("--name", metavar="NAME", help="The reviewer.")
@click.option("--decision", metavar="WORD", help="Such as rejected [default: accepted].")
@click.option("--comment", metavar="TEXT", default="", help="Shown beside the decision.")
@click.option(
    "--reply",
    "files",
    metavar="FILE...",
    multiple=True,
    type=flags.PATH,
    help="Record the answers that readers saved or mailed from a page.",
)
def signoff(
    source: Path,
    site: Path | None,
    only: tuple[str, ...],
    name: str | None,
    decision: str | None,
    comment: str,
    files: tuple[Path, ...],
) -> None:
    """Record a decision on the results that a site shows, or readers' replies."""
    from sitegen.inputs.project import home_of

    source = home_of(source) or source
    if files and (only or name or decision or comment):
        raise UsageError("a reply has its own series, name and decision; give --reply only --site")
    if files:
        sys.exit(replies.record(source, files, site))
    if site is None or name is None:
        missing = "--site" if site is None else "--name"
        raise UsageError(f"{missing} is missing; give --site and --name, or else --reply FILE")
    _sign(source, site, only, name, "accepted" if decision is None else decision, comment)


def _sign(
    source: Path, site: Path, only: tuple[str, ...], name: str, decision: str, comment: str
) -> None:
    from sitegen.cli.terminal import say
    from sitegen.publish.signoff import decision_of, sign_off
    from sitegen.review.signoffs import state_of

    given = decision_of(name, decision, comment)
    receipt = sign_off(source, site, only, given)
    for id_ in receipt.unsigned:
        say("error", f"{id_} has no fingerprint, and was not signed; mend it, and build again")
    for file in receipt.changed:
        say("note", f"{file} has changed since the build; the sign-off is for the site's results")
    if state_of(given.decision) == "undecided":
        say("note", f'"{given.decision}" neither accepts nor rejects, as accepted and rejected do')
    count = len(receipt.signed)
    say("done", f'"{given.decision}" by {given.name}, for {count} series, is in {receipt.file}')
    say("next", "build again to show it")
    sys.exit(FAILED if receipt.unsigned else 0)


@click.command()
@click.argument("site", metavar="SITE_OR_ZIP", type=flags.PATH)
@click.option("--recompute", is_flag=True, help="Also adjust again from an archive's inputs.")
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1),
    default=1e-6,
    show_default=True,
    help="The relative difference that --recompute allows.",
)
@flags.jobs
def verify(site: Path, recompute: bool, tolerance: float, jobs: int | None) -> None:
    """Check that a site or an archive is as it was built."""
    from sitegen.cli import terminal
    from sitegen.publish.storage.stored_site import open_stored
    from sitegen.publish.storage.verify import check_files

    with open_stored(site) as stored:
        verdicts = [check_files(stored)]
        if recompute and not verdicts[0].faults:
            from sitegen.publish import recompute as again

            again.require_inputs(stored)
            verdicts.append(again.recompute(stored, tolerance, terminal.runner(jobs)))
    for verdict in verdicts:
        for kind, lines in (("differs", verdict.faults), ("note", verdict.remarks)):
            for line in lines:
                terminal.say(kind, line)
    if any(verdict.faults for verdict in verdicts):
        sys.exit(FAILED)
    built = stored.manifest.built
    terminal.say("done", f"all {len(stored.listed):,} files are as they were built on {built}")


@click.command()
@flags.source
@click.option(
    "-o",
    "--output",
    "out",
    type=flags.PATH,
    default="pdf",
    show_default=True,
    help="A folder, or FILE.pdf for a single series.",
)
@flags.selection
def pdf(
    source: Path,
    out: Path,
    methods: list[str] | None,
    only: tuple[str, ...],
    jobs: int | None,
    overrides: tuple[str, ...],
) -> None:
    """Write the book of each series in SOURCE as one PDF file."""
    from sitegen.cli import terminal
    from sitegen.publish import pdf as printing
    from sitegen.publish import plan

    project = plan.load(source, overrides, methods)
    entries = plan.select(project, only)
    files = printing.targets(project, entries, out)
    terminal.say_remarks(project.remarks)
    with terminal.progress(len(entries)) as advance:
        runner = terminal.runner(jobs)
        report = printing.print_books(project, entries, files, runner, advance, terminal.say)
    terminal.say_problems(report.problems)
    terminal.say("done", str(files[0]) if len(files) == 1 else f"{len(files)} files in {out}")
    sys.exit(0 if report.ok else FAILED)
