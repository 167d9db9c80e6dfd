"""Notice that the files of a source have changed."""

import os
import time
from contextlib import suppress
from pathlib import Path

from sitegen.core.system.stray_files import is_stray
from sitegen.inputs.jdemetra import is_workspace

Stamps = dict[Path, tuple[int, int, int]]

_PAUSE = 0.25


def stamps(source: Path) -> Stamps:
    """Each source file's times and size, except stray files and editors' backups.

    Only the time of change shows mended permissions, or a copy that keeps the size and the date.
    """
    found, paths = {}, [] if source.is_dir() else [source]
    top = source
    if is_workspace(source):  # Its own folder is read too, and so are files beside it.
        paths, top = [p for p in source.parent.iterdir() if p.is_file()], source.with_suffix("")
        paths = [path for path in paths if _is_watched(path.name)]
    for folder, folders, names in os.walk(top):
        folders[:] = [name for name in folders if not is_stray(name)]
        paths += [Path(folder, name) for name in names if _is_watched(name)]
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            found[path] = status.st_mtime_ns, status.st_ctime_ns, status.st_size
    return found


def _is_watched(name: str) -> bool:
    return not (is_stray(name) or name[0] in "~#" or name[-1] == "~")


def next_change(source: Path, built: Stamps) -> Stamps:
    """Wait until the files have changed and stopped changing, so that none is read half saved."""
    last = built
    while (now := stamps(source)) == built or now != last:
        last = now
        time.sleep(_PAUSE)
    return now
