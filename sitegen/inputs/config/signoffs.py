"""Read and write sitegen.signoffs.toml.

The file is a log: each kind of entry is an array of tables, and entries are only ever added.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sitegen.core.config.settings import FINGERPRINT, Decision, Signoff, StrictRecord
from sitegen.core.errors import InputError, Problem
from sitegen.core.version import FORMAT
from sitegen.inputs import toml_text
from sitegen.inputs.characters import toml_fault
from sitegen.inputs.formats.decoding import read_text
from sitegen.inputs.validation import plain, shown, validate

SIGNOFFS_FILE = "sitegen.signoffs.toml"

OPENING = f"""\
# The reviewers' decisions, oldest first. `sitegen signoff` adds to them, and removes none.
format = {FORMAT}
"""
_MEND = "mend the file, or restore it from the last archive"


class SignoffEntry(Decision):
    """One decision on one or more series, whose results have these `fingerprints`, by id."""

    fingerprints: dict[str, Annotated[str, Field(pattern=FINGERPRINT)]] = Field(
        description='a line for each series, such as sales = "c3cafd72"'
    )


class _Entries(StrictRecord):
    """The whole file, with a field for each kind of entry."""

    format: int
    signoff: tuple[SignoffEntry, ...] = Field((), description="a [[signoff]] table for each")


def read_signoffs(path: Path | None, faults: list[Problem]) -> dict[str, tuple[Signoff, ...]]:
    """Each series' sign-offs, in the order in which they were recorded."""
    found = defaultdict(list)
    for entry in entries_of(stored_text(path, faults), faults):
        decision = entry.model_dump(exclude={"fingerprints"})
        for id_, fingerprint in entry.fingerprints.items():
            found[id_].append(Signoff(**decision, fingerprint=fingerprint))
    return {id_: tuple(own) for id_, own in found.items()}


def stored_text(path: Path | None, faults: list[Problem]) -> str:
    """The file's text, or that of a file with no entries yet."""
    try:
        return (read_text(path) if path else "") or OPENING
    except InputError as error:
        faults.append(Problem(SIGNOFFS_FILE, str(error)))
        return OPENING


def entries_of(text: str, faults: list[Problem]) -> tuple[SignoffEntry, ...]:
    try:
        document, wrong = validate(_Entries, _document(text))
    except InputError as error:
        faults.append(Problem(SIGNOFFS_FILE, str(error)))
        return ()
    faults += (Problem(SIGNOFFS_FILE, str(fault)) for fault in wrong)
    return document.signoff if document else ()


def _document(text: str) -> object:
    try:
        document = plain(tomllib.loads(text))
    except ValueError as error:
        raise InputError(toml_fault(text, error, _MEND)) from None
    except RecursionError:
        raise InputError(f"its values are nested too deeply; {_MEND}") from None
    if (found := document.get("format")) != FORMAT:
        remedy = "upgrade sitegen" if isinstance(found, int) and found > FORMAT else _MEND
        raise InputError(f"its format is {shown(found)}, and this sitegen knows {FORMAT}; {remedy}")
    return document


def with_entries(text: str, entries: Iterable[SignoffEntry]) -> str:
    """The file's text with these entries after it, so that what people wrote in it stays."""
    lines = [text.removesuffix("\n")]
    for entry in entries:
        values = {key: value for key, value in entry if value}
        lines += ("", "[[signoff]]", *list(toml_text.table(values, "signoff"))[2:])
    return "\n".join(lines) + "\n"


def signoffs_text(signoffs: Mapping[str, Sequence[Signoff]]) -> str:
    """A file with the sign-offs of these series alone."""
    entries = (
        SignoffEntry(
            **each.model_dump(exclude={"fingerprint"}), fingerprints={id_: each.fingerprint}
        )
        for id_, own in signoffs.items()
        for each in own
    )
    return with_entries(OPENING, entries)
