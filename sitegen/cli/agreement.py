"""What `sitegen check --x13` does and prints."""

from collections.abc import Iterator, Sequence

import click

from sitegen.cli.terminal import printable
from sitegen.core.errors import UsageError
from sitegen.inputs.project import Project
from sitegen.publish.agreement.census_program import CensusProgram
from sitegen.publish.agreement.comparison import TOLERANCE, SpecAgreement, compare


def compare_specs(project: Project, program: CensusProgram, quiet: bool) -> list[SpecAgreement]:
    """Unless `quiet`, each result is printed as soon as it is known."""
    entries, found = [entry for entry in project.entries if entry.spec_files], []
    if not entries and not project.problems:
        raise UsageError(f"--x13 compares spec files, and {project.source} has none; leave it out")
    width = max((len(entry.series.file) for entry in entries), default=0)
    for entry in entries:
        found.append(compare(project.folder, entry, program))
        for line in () if quiet else _lines(found[-1], width):
            click.echo(printable(line))
    if found and not quiet:
        click.echo(_count(found))
    return found


def _lines(result: SpecAgreement, width: int) -> Iterator[str]:
    if (largest := result.difference) is None:
        yield f"{result.file:{width}}  not compared: {result.failure}"
    else:
        yield (
            f"{result.file:{width}}  {'agrees ' if result.agrees else 'differs'}  largest "
            f"difference {largest.size:.1e} in {largest.period} ({largest.column})"
        )
    for notice in (*result.not_honoured, *result.doubts):
        yield f"    {notice}"


def _count(found: Sequence[SpecAgreement]) -> str:
    agreeing = sum(each.agrees for each in found)
    failed = sum(each.difference is None for each in found)
    text = f"{agreeing} of {len(found)} agree with the Census program to {TOLERANCE:.1%}"
    return text + f"; {failed} could not be compared" * bool(failed)
