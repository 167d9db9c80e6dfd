"""Wait for a file that another program holds, as virus scanners and Excel do on Windows."""

import errno
from collections.abc import Callable
from time import sleep

# About three seconds in all: enough for a scanner, and nobody waits long for an open workbook.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)


def is_held(error: OSError) -> bool:
    """Whether another program may be the cause. Windows reports that as a lack of permission."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def retried(action: Callable[[], object]) -> None:
    """Rename or remove a file, and try again for a moment while it is held."""
    for pause in _PAUSES:
        try:
            action()
            return
        except OSError as error:
            if not is_held(error):
                raise
        sleep(pause)
    action()
