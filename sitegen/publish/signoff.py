"""Record a reviewer's decision on the series of a built site, in sitegen.signoffs.toml."""

import csv
import io
import re
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from sitegen.core.config.settings import FINGERPRINT, Decision
from sitegen.core.errors import ConfigError, InputError, Problem, UsageError
from sitegen.inputs.config.signoffs import (
    LONGEST,
    SIGNOFFS_FILE,
    LogEntry,
    SignoffEntry,
    checked_text,
    entries_of,
    stored_text,
    with_entries,
)
from sitegen.inputs.formats.decoding import read_bytes
from sitegen.publish.plan import selected_ids
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.manifest import Manifest, NotASite, is_plain_path, sha256
from sitegen.publish.storage.stored_site import BadFile, StoredSite, open_stored
from sitegen.review.fingerprint import OUT_OF_DATE

_SUMMARY = "summary.csv"
_LOCK = ".sitegen.signoffs.lock"
_WAIT_SECONDS = 60


@dataclass(frozen=True)
class Receipt:
    """What was recorded, and where.

    `unsigned` are the selected series that have no fingerprint. `changed` are the source's files
    that are no longer as the site was built from them.
    """

    file: Path
    signed: tuple[str, ...]
    unsigned: tuple[str, ...]
    changed: tuple[str, ...]


def decision_of(name: str, decision: str, comment: str) -> Decision:
    """Today's decision, from the words on the command line."""
    name, decision = _checked("--name", name), _checked("--decision", decision)
    if not name or not decision:
        raise UsageError("--name and --decision cannot be empty; say who decides, and what")
    if decision == OUT_OF_DATE:
        raise UsageError(f"--decision {decision} is sitegen's own phrase; use another word")
    comment = _checked("--comment", comment.replace("\r\n", "\n"), allowed="\n\t")
    return Decision(name=name, date=date.today(), decision=decision, comment=comment)


def _checked(flag: str, text: str, allowed: str = "") -> str:
    try:
        return checked_text(flag, text, LONGEST[flag.removeprefix("--")], allowed)
    except InputError as error:
        raise UsageError(str(error)) from None


def require_folder(source: Path) -> None:
    if not source.exists():
        raise UsageError(f"{source} does not exist; name the folder that the site was built from")
    if not source.is_dir():
        raise UsageError(
            f"{source} is read without the files beside it, so it cannot have sign-offs; "
            "put it in a folder, and build that"
        )


def sign_off(source: Path, site: Path, only: Sequence[str], decision: Decision) -> Receipt:
    """Sign the results that the site shows. No data are read into series, and nothing is fitted."""
    shown, manifest = shown_by(site, source, only)
    fingerprints = {id_: own for id_, own in shown.items() if own}
    unsigned = tuple(id_ for id_, own in shown.items() if not own)
    if not fingerprints:
        raise UsageError(f"{site} has no fingerprint of {unsigned[0]}; mend it, and build again")
    file, _ = record(source, [SignoffEntry(**dict(decision), fingerprints=fingerprints)])
    changed = (name for name, then in manifest.inputs.items() if _has_changed(source, name, then))
    return Receipt(file, tuple(fingerprints), unsigned, tuple(changed))


def _require_source(source: Path, site: Path, manifest: Manifest) -> None:
    files = [own.file for own in manifest.series.values() if is_plain_path(own.file)]
    if files and not any((source / file).exists() for file in files):
        raise UsageError(
            f"{site} was built from {files[0]}, which {source} lacks; name the folder that the "
            "site was built from"
        )


def shown_by(site: Path, source: Path, only: Sequence[str]) -> tuple[dict[str, str], Manifest]:
    """The fingerprint of each of the site's selected series, and its manifest."""
    require_folder(source)
    try:
        with open_stored(site) as stored:
            if stored.unfinished:
                raise NotASite(f"{site}: its last build has not finished; build again, or wait")
            shown = _selected(_fingerprints(stored), only)
            _require_source(source, site, stored.manifest)
            return shown, stored.manifest
    except NotASite as error:
        raise UsageError(f"--site {error}") from None
    except BadFile as error:
        raise UsageError(f"--site {site}: {error}; build again, and review that") from None


def _fingerprints(stored: StoredSite) -> dict[str, str]:
    """From summary.csv, which also has the series that have vanished."""
    found = dict.fromkeys(stored.manifest.series, "")
    try:
        rows = csv.DictReader(io.StringIO(stored.read(_SUMMARY).decode(), newline=""))
        found |= {row["series"]: row["fingerprint"] for row in rows if row["fingerprint"]}
    except (ValueError, LookupError, csv.Error):
        raise BadFile(_SUMMARY, "is damaged") from None
    if not all(re.fullmatch(FINGERPRINT, own) for own in found.values() if own):
        raise BadFile(_SUMMARY, "is damaged")
    if not found:
        raise BadFile(_SUMMARY, "has no series")
    return found


def _selected(fingerprints: Mapping[str, str], only: Sequence[str]) -> dict[str, str]:
    return {id_: fingerprints[id_] for id_ in selected_ids(sorted(fingerprints), only)}


def _has_changed(source: Path, name: str, digest: str) -> bool:
    if name.lower() == SIGNOFFS_FILE or not is_plain_path(name):
        return False
    try:
        return sha256(read_bytes(source / name)) != digest
    except InputError:
        return True


def record(source: Path, entries: Sequence[LogEntry]) -> tuple[Path, set[str]]:
    """Add entries to the file. Reviewers who record at once take turns.

    Returns the file, and the codes of the replies that it had already, which are not added again.
    """
    try:
        # Every reviewer must be able to open the lock, whoever made it.
        with FileLock(source / _LOCK, _WAIT_SECONDS, mode=0o666):
            found = next((p for p in source.iterdir() if p.name.lower() == SIGNOFFS_FILE), None)
            faults: list[Problem] = []
            text = stored_text(found, faults)
            known = {entry.reply for entry in entries_of(text, faults)} - {""}
            text = with_entries(text, (entry for entry in entries if entry.reply not in known))
            if not faults:
                entries_of(text, faults)
            if faults:
                raise ConfigError(faults)
            _replace(target := found or source / SIGNOFFS_FILE, text)
    except Timeout:
        raise UsageError(
            f"another reviewer has been recording in {source} for {_WAIT_SECONDS} seconds, so "
            "nothing was recorded; try again"
        ) from None
    return target, known


def _replace(target: Path, text: str) -> None:
    with atomic_write(target.resolve()) as stream:
        # Colleagues keep their access. A new file, or a shared disk, may have no mode to copy.
        with suppress(OSError):
            shutil.copymode(target, stream.name)
        stream.write(text.encode())
