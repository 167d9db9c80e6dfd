"""The files that a system or an office program leaves in a user's folders."""

_OF_WINDOWS = (
    *("desktop.ini", "thumbs.db", "ehthumbs.db"),
    *("$recycle.bin", "system volume information"),
)


def is_stray(name: str) -> bool:
    """Whether it is hidden, Explorer's own, or the lock that Office puts beside an open file."""
    return name.startswith((".", "~$")) or name.lower() in _OF_WINDOWS
