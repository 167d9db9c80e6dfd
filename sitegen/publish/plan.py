"""Which series a call covers, and with which settings."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from sitegen.core.errors import UsageError
from sitegen.core.system.interrupts import interruptible
from sitegen.diagnostics.registry import SECTIONS
from sitegen.inputs.project import Catalogue, Entry, Project, load_project
from sitegen.inputs.readings import Readings
from sitegen.methods.registry import DEFAULT, METHODS, option_sections


def catalogue() -> Catalogue:
    return Catalogue(tuple(METHODS), DEFAULT, (*option_sections(), *SECTIONS))


@interruptible()
def load(
    source: Path,
    overrides: Sequence[str] = (),
    methods: Sequence[str] | None = None,
    ignore_frozen: bool = False,
    holidays: Path | None = None,
    readings: Readings | None = None,
) -> Project:
    return load_project(source, catalogue(), overrides, methods, ignore_frozen, holidays, readings)


def select(project: Project, only: Sequence[str], unread: Sequence[str] = ()) -> list[Entry]:
    """The entries whose id matches one of the globs; all of them if there is none.

    A glob may also stand for `unread` series, which a site has and the project has lost.
    """
    ids = [entry.series.id for entry in project.entries]
    for glob in only:
        if not any(fnmatchcase(id_, glob) for id_ in (*ids, *unread)):
            known = ", ".join(ids[:8]) + (" and more" if len(ids) > 8 else "")
            faults = "".join(f"\n{problem}" for problem in project.problems)
            raise UsageError(f"--only {glob} matches no series; the ids are: {known}{faults}")
    return [entry for entry in project.entries if is_selected(entry.series.id, only)]


def count(project: Project, only: Sequence[str]) -> int:
    return sum(is_selected(entry.series.id, only) for entry in project.entries)


def is_selected(series_id: str, only: Sequence[str]) -> bool:
    return not only or any(fnmatchcase(series_id, glob) for glob in only)


def selected_ids(ids: Sequence[str], only: Sequence[str]) -> list[str]:
    """Those of a site's series that match. Each glob must match one."""
    for glob in only:
        if not any(fnmatchcase(id_, glob) for id_ in ids):
            known = ", ".join(ids[:8]) + (" and more" if len(ids) > 8 else "")
            raise UsageError(f"--only {glob} matches no series of the site; the ids are: {known}")
    return [id_ for id_ in ids if is_selected(id_, only)]
