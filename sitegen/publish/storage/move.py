"""The move of a build's staged files into the site: all of them, or none.

The plan is written first, and the manifest is replaced last. Every step between is a rename that
can be taken back, and the files themselves show which steps are done. So a move that fails is
undone, and one that is killed, even while being undone, can be finished from its plan.
"""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, ValidationError

from sitegen.core.errors import SitegenError
from sitegen.core.system.long_paths import without_prefix
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.held_files import is_held, retried
from sitegen.publish.storage.manifest import (
    BASELINE,
    JOURNAL,
    MANIFEST,
    MOVE,
    WORK,
    is_site_path,
    sha256,
)

_NEW, _OLD = f"{WORK}/new", f"{WORK}/old"


class MovePlan(BaseModel):
    """The files that a move adds, replaces and removes, apart from the manifest."""

    added: list[str]
    replaced: list[str]
    removed: list[str]

    @property
    def names(self) -> list[str]:
        return [*self.replaced, *self.added, *self.removed]


def staged_name(name: str) -> str:
    """Where a file waits for the move."""
    return _slot(_NEW, name)


def _slot(area: str, name: str) -> str:
    # Short whatever the name, since Windows allows 260 characters in a path.
    code = sha256(name.encode(errors="replace"))
    return f"{area}/{code[:1]}/{code[1:18]}"


def move_in(site: Path, staged: Iterable[str], removed: Iterable[str]) -> None:
    """Make the staged files and the staged manifest the site."""
    # The downloads at the top are the likeliest to be open, and then there is little to undo.
    names = sorted(staged, key=lambda name: ("/" in name, name.endswith(".html"), name))
    there = {name for name in names if os.path.lexists(site / name)}
    plan = MovePlan(
        added=[name for name in names if name not in there],
        replaced=[name for name in names if name in there],
        removed=sorted(name for name in removed if os.path.lexists(site / name)),
    )
    _require_no_links(site, plan)
    with atomic_write(site / MOVE, site / WORK / "partial") as stream:
        stream.write(plan.model_dump_json().encode())
    _carry_out(site, plan)


def finish_interrupted(site: Path) -> bool:
    """Finish a move that was cut short; return whether there was one."""
    if not (site / MOVE).exists():
        return False
    try:
        plan = MovePlan.model_validate_json((site / MOVE).read_bytes())
    except ValidationError:
        plan = None
    if plan is None or not all(is_site_path(name) or name == BASELINE for name in plan.names):
        raise SitegenError(
            f"{without_prefix(site / MOVE)} is damaged, so a build that was cut short cannot be "
            "finished; give -o a new folder"
        )
    _require_no_links(site, plan)
    _carry_out(site, plan)
    return True


def _require_no_links(site: Path, plan: MovePlan) -> None:
    slots = (f"{area}/{digit:x}" for area in (_NEW, _OLD) for digit in range(16))
    for folder in sorted({name.rpartition("/")[0] for name in plan.names}.union(slots)):
        if (site / folder).resolve() != site / folder:
            raise SitegenError(
                f"{without_prefix(site / folder)} is behind a link; remove it, and build again"
            )


def _carry_out(site: Path, plan: MovePlan) -> None:
    manifest = site / staged_name(MANIFEST)
    try:
        if manifest.exists():
            _advance(site, plan)
    except BaseException as error:
        undone = manifest.exists() and _undo(site, plan)
        if isinstance(error, OSError):
            raise SitegenError(_explained(error, undone)) from None
        raise
    _prune(site, plan.removed)
    for name in (JOURNAL, MOVE):
        _unlink(site / name)
    for area in (_OLD, _NEW):
        shutil.rmtree(site / area, ignore_errors=True)


def _advance(site: Path, plan: MovePlan) -> None:
    for name in plan.replaced:
        if (site / staged_name(name)).exists():
            _set_aside(site, name)
            _put_in(site, name)
    for name in plan.added:
        if (site / staged_name(name)).exists():
            _put_in(site, name)
    for name in plan.removed:
        _set_aside(site, name)
    _rename(site / staged_name(MANIFEST), site / MANIFEST, site / MANIFEST)


def _set_aside(site: Path, name: str) -> None:
    target = site / name
    if target.is_symlink() or target.is_file():
        _rename(target, site / _slot(_OLD, name), target)


def _put_in(site: Path, name: str) -> None:
    target = site / name
    if os.path.lexists(target):
        raise FileExistsError(0, "sitegen did not write what is there", str(target))
    _rename(site / staged_name(name), target, target)


def _undo(site: Path, plan: MovePlan) -> bool:
    """Put the earlier files back, and the new ones where they waited; return whether all went."""
    try:
        for name in (*plan.added, *plan.replaced):
            target, staged = site / name, site / staged_name(name)
            if not staged.exists() and target.is_file():
                _rename(target, staged, target)
        for name in (*plan.replaced, *plan.removed):
            target, old = site / name, site / _slot(_OLD, name)
            if os.path.lexists(old) and not os.path.lexists(target):
                _rename(old, target, target)
        _prune(site, plan.added)
        _unlink(site / MOVE)
    except OSError:
        return False
    return True


def _rename(source: Path, target: Path, shown: Path) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        retried(lambda: source.replace(target))
    except OSError as error:
        error.filename = str(shown)
        raise


def _unlink(path: Path) -> None:
    retried(lambda: path.unlink(missing_ok=True))


def _prune(site: Path, names: Iterable[str]) -> None:
    """Remove the folders that these files have left empty."""
    folders = {parent for name in names for parent in PurePosixPath(name).parents[:-1]}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            (site / folder).rmdir()


def _explained(error: OSError, undone: bool) -> str:
    remedy = "check the path and the free space"
    if is_held(error):
        remedy = "close it where it is open (in Excel, say) or check its permissions"
    elif isinstance(error, FileExistsError):
        remedy = "move that away"
    state = "The earlier site is as it was" if undone else "The site is a mix until then"
    return (
        f"{without_prefix(error.filename)} cannot be replaced ({error.strerror}); {remedy}, and "
        f"build again. {state}, and the finished series are kept"
    )
