"""Write a file so that it is seen whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from sitegen.core.system.long_paths import extended
from sitegen.publish.storage.held_files import retried


@contextmanager
def atomic_write(
    target: Path, partial: Path | None = None, sync: bool = True
) -> Iterator[BinaryIO]:
    """Open a stream whose content replaces `target` only once it is complete.

    `partial` is the temporary file, on the same disk. `sync` makes the write survive a power cut.
    """
    shown, target = target, extended(target)
    partial = extended(partial or target.with_name(f".{target.name}.{os.getpid()}.partial"))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.unlink(missing_ok=True)
        with partial.open("xb") as stream:
            yield stream
            if sync:
                stream.flush()
                os.fsync(stream.fileno())
        retried(lambda: partial.replace(target))
    except BaseException as error:
        with suppress(OSError):
            partial.unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename in (None, str(partial)):
            error.filename = str(shown)
        raise
