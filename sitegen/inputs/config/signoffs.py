"""Read and write sitegen.signoffs.toml.

The file is a log: each kind of entry is an array of tables, and entries are only ever added.
"""

import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import Field

from sitegen.core.config.fields import written
from sitegen.core.config.settings import FINGERPRINT, Date, Decision, Signoff, StrictRecord
from sitegen.core.errors import InputError, Problem
from sitegen.core.period import Period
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
# The most characters that the command records.
LONGEST = {"name": 200, "decision": 100, "comment": 10_000}

_Reply = Annotated[str, Field(description="the code of the reply that gave it, in quotes")]


class SignoffEntry(Decision):
    """One decision on one or more series, whose results have these `fingerprints`, by id."""

    reply: _Reply = ""
    fingerprints: dict[str, Annotated[str, Field(pattern=FINGERPRINT)]] = Field(
        description='a line for each series, such as sales = "c3cafd72"'
    )


class PeriodComment(StrictRecord):
    """A reader's comment on one period. It outlasts the results that have its `fingerprint`."""

    series: str = Field(description="the series' id in quotes")
    period: Annotated[Period, written(Period, Period.parse)] = Field(
        description='a period, such as "2026-05" or "2026-Q2"'
    )
    text: str = Field(min_length=1, description="text in quotes")
    name: str = Field(min_length=1, description="the reader's name in quotes")
    date: Date = Field(description="a date, such as 2026-01-31")
    fingerprint: str = Field("", pattern=f"^$|{FINGERPRINT}", description="eight characters")
    reply: _Reply = ""


LogEntry = SignoffEntry | PeriodComment


class _Entries(StrictRecord):
    """The whole file, with a field for each kind of entry."""

    format: int
    signoff: tuple[SignoffEntry, ...] = Field((), description="a [[signoff]] table for each")
    comment: tuple[PeriodComment, ...] = Field((), description="a [[comment]] table for each")


def checked_text(label: str, text: str, most: int, allowed: str = "") -> str:
    """A reviewer's words, if they are few enough and have no control character but `allowed`."""
    text = text.replace("\ufeff", "").strip()
    if len(text) > most:
        raise InputError(f"{label} has {len(text):,} characters, and the limit is {most:,}; cut it")
    for character in text:
        if unicodedata.category(character) in ("Cc", "Cs") and character not in allowed:
            raise InputError(f"{label} holds {character!a}, which is not text; leave it out")
    return text


def read_signoffs(
    path: Path | None, faults: list[Problem]
) -> tuple[dict[str, tuple[Signoff, ...]], dict[str, tuple[PeriodComment, ...]]]:
    """Each series' sign-offs, and its comments, in the order in which they were recorded."""
    signoffs, comments = defaultdict(list), defaultdict(list)
    for entry in entries_of(stored_text(path, faults), faults):
        if isinstance(entry, PeriodComment):
            comments[entry.series].append(entry)
            continue
        decision = entry.model_dump(exclude={"fingerprints", "reply"})
        for id_, fingerprint in entry.fingerprints.items():
            signoffs[id_].append(Signoff(**decision, fingerprint=fingerprint))
    return {k: tuple(v) for k, v in signoffs.items()}, {k: tuple(v) for k, v in comments.items()}


def stored_text(path: Path | None, faults: list[Problem]) -> str:
    """The file's text, or that of a file with no entries yet."""
    try:
        return (read_text(path) if path else "") or OPENING
    except InputError as error:
        faults.append(Problem(SIGNOFFS_FILE, str(error)))
        return OPENING


def entries_of(text: str, faults: list[Problem]) -> tuple[LogEntry, ...]:
    try:
        document, wrong = validate(_Entries, _document(text))
    except InputError as error:
        faults.append(Problem(SIGNOFFS_FILE, str(error)))
        return ()
    faults += (Problem(SIGNOFFS_FILE, str(fault)) for fault in wrong)
    return (*document.signoff, *document.comment) if document else ()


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


def with_entries(text: str, entries: Iterable[LogEntry]) -> str:
    """The file's text with these entries after it, so that what people wrote in it stays."""
    lines = [text.removesuffix("\n")]
    for entry in entries:
        values = {key: value for key, value in entry if value}
        kind = "comment" if isinstance(entry, PeriodComment) else "signoff"
        lines += ("", f"[[{kind}]]", *list(toml_text.table(values, kind))[2:])
    return "\n".join(lines) + "\n"


def signoffs_text(
    signoffs: Mapping[str, Sequence[Signoff]], comments: Iterable[PeriodComment]
) -> str:
    """A file with these series' sign-offs and these comments alone."""
    entries = (
        SignoffEntry(
            **each.model_dump(exclude={"fingerprint"}), fingerprints={id_: each.fingerprint}
        )
        for id_, own in signoffs.items()
        for each in own
    )
    return with_entries(OPENING, (*entries, *comments))
