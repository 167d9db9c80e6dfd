"""Paths of 260 characters and more, which Windows takes only after a prefix."""

import ntpath
import os
import sys
from pathlib import Path

LONGEST_ON_WINDOWS = 259
_PREFIX, _SHARE_PREFIX = "\\\\?\\", "\\\\?\\UNC\\"


def extended(path: Path) -> Path:
    """The same place, in a form under which paths may be of any length."""
    return Path(with_prefix(str(path))) if sys.platform == "win32" else path


def with_prefix(path: str) -> str:
    path = ntpath.abspath(path)  # After the prefix, Windows takes "/" and ".." literally.
    if path.startswith((_PREFIX, "\\\\.\\")):
        return path
    return _SHARE_PREFIX + path[2:] if path.startswith("\\\\") else _PREFIX + path


def without_prefix(path: object) -> str:
    """The path as users know it."""
    text = str(path)
    if text.startswith(_SHARE_PREFIX):
        return "\\\\" + text.removeprefix(_SHARE_PREFIX)
    return text.removeprefix(_PREFIX)


def native(name: str) -> str:
    """A name with this system's separators, which an extended path needs."""
    return name.replace("/", os.sep)
