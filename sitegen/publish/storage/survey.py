"""What an output folder holds before a build, and whether a build may write to it."""

from pathlib import Path

from sitegen.core.errors import UsageError
from sitegen.core.system.stray_files import is_stray
from sitegen.publish.storage.manifest import (
    JOURNAL,
    Manifest,
    NotASite,
    is_site_path,
    read_own_manifest,
)


def refuse_overlap(out: Path, source: Path) -> None:
    first, second = out.resolve(), source.resolve()
    if first.is_relative_to(second) or second.is_relative_to(first):
        raise UsageError(
            f"the output folder {out} overlaps the source {source}; give -o a folder beside it"
        )


def refuse_foreign(out: Path) -> None:
    names = sorted(item.name for item in out.iterdir()) if out.exists() else []
    if others := [name for name in names if not is_stray(name) and name != "CNAME"]:
        raise UsageError(
            f"the output folder {out} holds {others[0]}, and has no manifest that shows it to be "
            "a site of sitegen's; give -o a new or empty folder"
        )


def state_of(path: Path) -> object:
    """It changes when the file is replaced; None if there is none."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


def manifest_in(out: Path) -> Manifest | None:
    try:
        return read_own_manifest(out)
    except (OSError, NotASite):
        return None


def journal_in(out: Path) -> set[str]:
    """The files of a build by version 0.1.0 that was cut short. A whole line ends in a tab."""
    try:
        lines = (out / JOURNAL).read_text(encoding="utf-8", errors="replace").split("\n")
    except OSError:
        return set()
    return set(filter(is_site_path, (line[:-1] for line in lines if line.endswith("\t"))))
