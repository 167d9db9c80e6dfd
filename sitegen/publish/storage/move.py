"""The move of a build's staged files into the site: all of them, or none.

The plan is written first, and the manifest is replaced last. Every step between is a rename that
can be taken back, and the files themselves show which steps are done. So a move that fails is
undone, and one that is killed, even while being undone, can be finished from its plan.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, compress, product
from operator import not_
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from sitegen.core.errors import SitegenError
from sitegen.core.system.long_paths import native, without_prefix
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.file_hashes import FileNames
from sitegen.publish.storage.held_files import is_held, retried
from sitegen.publish.storage.links import LinkFinder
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


class MovePlan(NamedTuple):
    """The files that a move adds, replaces and removes, apart from the manifest."""

    added: Iterable[str]
    replaced: Iterable[str]
    removed: Iterable[str]

    @property
    def names(self) -> Iterator[str]:
        return chain(*self)

    def pieces(self) -> Iterator[str]:
        """Its JSON."""
        for opening, (key, names) in zip("{,,", self._asdict().items(), strict=True):
            yield f'{opening}"{key}":['
            yield from ("," * (at > 0) + json.dumps(name) for at, name in enumerate(names))
            yield "]"
        yield "}"


def staged_name(name: str) -> str:
    """Where a file waits for the move."""
    return _slot(_NEW, name)


def has_staged(site: Path) -> bool:
    """Whether a build that was cut short may have left files waiting."""
    return (site / _NEW).exists()


def _slot(area: str, name: str) -> str:
    # Short whatever the name, since Windows allows 260 characters in a path.
    code = sha256(name.encode(errors="replace"))
    return f"{area}/{code[:1]}/{code[1:18]}"


def move_in(site: Path, staged: Iterable[str], removed: Iterable[str]) -> None:
    """Make the staged files and the staged manifest the site."""
    names = FileNames(_downloads_first(staged))
    there = bytes(os.path.lexists(_at(site, name)) for name in names)
    plan = MovePlan(
        added=FileNames(compress(names, map(not_, there))),
        replaced=FileNames(compress(names, there)),
        removed=FileNames(name for name in removed if os.path.lexists(site / name)),
    )
    _require_no_links(site, plan)
    with atomic_write(site / MOVE, site / WORK / "partial") as stream:
        stream.writelines(piece.encode() for piece in plan.pieces())
    _carry_out(site, plan)


def _downloads_first(names: Iterable[str]) -> Iterator[str]:
    """Those at the top are the likeliest to be open, and then there is little to undo."""
    names = FileNames(names)
    for place in product((False, True), repeat=2):
        yield from (name for name in names if ("/" in name, name.endswith(".html")) == place)


def finish_interrupted(site: Path) -> bool:
    """Finish a move that was cut short; return whether there was one."""
    if not (site / MOVE).exists():
        return False
    try:
        plan = MovePlan(
            **TypeAdapter(dict[str, list[str]]).validate_json((site / MOVE).read_bytes())
        )
    except (ValidationError, TypeError):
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
    links = LinkFinder(site)
    for folder in sorted({name.rpartition("/")[0] for name in plan.names}.union(slots)):
        if not links.is_inside(folder):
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
        if os.path.exists(staged := _at(site, staged_name(name))):  # noqa: PTH110
            _set_aside(site, name)
            _put_in(staged, _at(site, name))
    for name in plan.added:
        if os.path.exists(staged := _at(site, staged_name(name))):  # noqa: PTH110
            _put_in(staged, _at(site, name))
    for name in plan.removed:
        _set_aside(site, name)
    _rename(site / staged_name(MANIFEST), site / MANIFEST, site / MANIFEST)


def _at(site: Path, name: str) -> str:
    """As text: making a Path takes as long as a rename."""
    return f"{site}{os.sep}{native(name)}"


def _set_aside(site: Path, name: str) -> None:
    target = site / name
    if target.is_symlink() or target.is_file():
        _rename(target, site / _slot(_OLD, name), target)


def _put_in(staged: str, target: str) -> None:
    if os.path.lexists(target):
        raise FileExistsError(0, "sitegen did not write what is there", target)
    _rename(staged, target, target)


def _undo(site: Path, plan: MovePlan) -> bool:
    """Put the earlier files back, and the new ones where they waited; return whether all went."""
    try:
        for name in chain(plan.added, plan.replaced):
            target, staged = site / name, site / staged_name(name)
            if not staged.exists() and target.is_file():
                _rename(target, staged, target)
        for name in chain(plan.replaced, plan.removed):
            target, old = site / name, site / _slot(_OLD, name)
            if os.path.lexists(old) and not os.path.lexists(target):
                _rename(old, target, target)
        _prune(site, plan.added)
        _unlink(site / MOVE)
    except OSError:
        return False
    return True


def _rename(source: Path | str, target: Path | str, shown: Path | str) -> None:
    replace = partial(os.replace, source, target)
    try:
        try:
            retried(replace)
        except FileNotFoundError:
            Path(target).parent.mkdir(parents=True, exist_ok=True)
            retried(replace)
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
