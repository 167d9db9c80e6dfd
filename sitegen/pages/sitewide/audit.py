"""The sections of audit.html: what a site was made from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sitegen.pages.common.views import Block, Cell, Chapter, Listing, Row, Table
from sitegen.review.summary import Summary

_CHOSEN = ("transform", "arima", "calendar", "seasonal_filter", "trend_filter")


@dataclass(frozen=True)
class Provenance:
    """What a build was made from. `options` are those of the command line that change results."""

    inputs: Mapping[str, str]
    versions: Mapping[str, str]
    options: tuple[str, ...]


def chapters(
    own: Provenance, carried: Mapping[str, Provenance], summaries: Sequence[Summary]
) -> list[Chapter]:
    inputs = Table("Files that were read", ("File", "SHA-256"), _inputs(own), style="hashes")
    versions = Table("Program and libraries", ("Name", "Version"), tuple(own.versions.items()))
    made = [
        Chapter("settings", "Settings", tuple(_settings(own, summaries))),
        Chapter("inputs", "Inputs", (inputs,)),
        Chapter("versions", "Versions", (versions,)),
    ]
    if carried:
        text = (
            "These series were left as an earlier build made them. What differed in that build is "
            "listed here; build without --only to bring them up to date."
        )
        rows = tuple((id_, "; ".join(_differing(then, own))) for id_, then in carried.items())
        table = Table("Kept from earlier builds", ("Series", "Made from"), rows, style="hashes")
        made.insert(0, Chapter("carried", "Series from earlier builds", (text, table)))
    return made


def _inputs(origin: Provenance) -> tuple[tuple[str, str], ...]:
    """A name that the file system could not decode must still be writable as UTF-8."""
    return tuple((k.encode(errors="replace").decode(), v) for k, v in origin.inputs.items())


def _differing(then: Provenance, now: Provenance) -> Iterator[str]:
    yield from (f"{name} {digest}" for name, digest in _inputs(then))
    yield from (f"{name} {v}" for name, v in then.versions.items() if v != now.versions.get(name))
    if then.options != now.options:
        yield " ".join(then.options) or "no options"


def _settings(own: Provenance, summaries: Sequence[Summary]) -> Iterator[Block]:
    if own.options:
        yield "The command line gave these options, which lie over the configuration."
        yield Listing(own.options)
    columns = ("Series", "Settings as asked", "As resolved", "Fingerprint")
    note = "Each series’ results.json has every setting, the estimates and the diagnostics."
    yield Table("Each series", columns, tuple(map(_row, summaries)), note=note, style="whole")


def _row(summary: Summary) -> Row:
    primary = next((m for m in summary.methods if m.method == summary.primary), None)
    chosen = (str(primary.fields[k]) for k in _CHOSEN if primary and primary.fields.get(k))
    return (
        Cell(summary.title, summary.file, f"series/{summary.id}/results.json"),
        "; ".join(summary.asked) or "the defaults",
        Cell(primary.title, " · ".join(chosen))
        if primary and summary.status == "ok"
        else summary.status,
        Cell(summary.fingerprint, summary.signoff),
    )
