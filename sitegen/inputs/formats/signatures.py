"""Tell which files hold an exchange format, and not a table of cells."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

EXCHANGE = (".px", ".json", ".xml")
_OPENINGS = {
    "xml": re.compile(r"<.*sdmx\.org/resources/sdmxml", re.DOTALL | re.IGNORECASE),
    "json": re.compile(r'\{\s*".*"(dataSets|dimensions?)"\s*:', re.DOTALL),
    "px": re.compile(r'(CHARSET|AXIS-VERSION|CODEPAGE|MATRIX)\s*=\s*"[^"]*"\s*;'),
}


@dataclass(frozen=True)
class ExchangeFile:
    """The bytes of a file whose syntax is "px", "json" or "xml"."""

    syntax: str
    data: bytes


def opening(data: bytes) -> str:
    """The ASCII characters at the start of a text, in any encoding."""
    return data[: 2**16].replace(b"\0", b"").decode("ascii", errors="ignore").lstrip()


def exchange_file(data: bytes, name: str, is_member: bool) -> ExchangeFile | None:
    """The content decides where it is clear, unless it may be the notes in a zip."""
    suffix = PurePosixPath(name.lower().removesuffix(".gz")).suffix
    named = suffix[1:] if suffix in EXCHANGE else ""
    head = opening(data) if named or not is_member else ""
    syntax = next((each for each, start in _OPENINGS.items() if start.match(head)), named)
    return ExchangeFile(syntax, data) if syntax else None
