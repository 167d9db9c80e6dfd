"""The version of the program and of the files that it writes, and where it is installed."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.2.0"

FORMAT = 1

PACKAGE = Path(__file__).parents[1]


@cache
def code_hash() -> str:
    """The hash of the source, since a checkout changes without a new version."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
