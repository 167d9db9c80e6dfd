"""Adjust again from an archive's inputs, and compare with its numbers."""

import csv
import io
import json
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.decomposition import COMPONENTS
from sitegen.core.errors import UsageError
from sitegen.inputs import limits
from sitegen.inputs.calendars.kept import HOLIDAYS_FILE
from sitegen.inputs.project import Entry, Project
from sitegen.inputs.x13 import is_spec
from sitegen.inputs.x13.language.named_files import NOT_FOUND
from sitegen.publish import plan
from sitegen.publish.building.archive import INPUTS
from sitegen.publish.execution.runner import Runner
from sitegen.publish.exports.csv_files import data_csv
from sitegen.publish.exports.results_json import stored_inheritances
from sitegen.publish.storage.manifest import is_plain_path, versions
from sitegen.publish.storage.stored_site import StoredSite
from sitegen.publish.storage.verify import Verification
from sitegen.review.adjustment.corrections import (
    SPEC_DATA,
    corrections_since,
    reading_corrected_since,
    series_as_of,
)
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.pipeline import adjust_series
from sitegen.review.studies.forcing import RAKED, direct_of, further_columns
from sitegen.review.studies.released import released_column

ConfiguredT = TypeVar("ConfiguredT", bound=ConfiguredSeries)

_LAST_DIGIT = 1e-15
_ROUNDS = (range(4), range(4, 16))  # Seeds. The first few settle most tables.
_BATCH = 20
_SEPARATE = ("changes",)
_OTHER_PERIODS = "its periods or its mode differ"


def require_inputs(stored: StoredSite) -> None:
    if stored.manifest.archive is None:
        raise UsageError(
            f"{stored.path} holds no inputs to adjust again; give --recompute an archive, which "
            "sitegen build --archive makes"
        )


@dataclass(frozen=True)
class _Recomputed:
    """One method's table of components, or the reason that it has none.

    `undone` are the settings that took back later corrections. `lasting` names the corrections
    that bear on it and that no setting takes back.
    """

    table: bytes | str
    undone: tuple[str, ...] = ()
    lasting: tuple[str, ...] = ()


_NO_LONGER_LISTED = _Recomputed("it is no longer among its methods")


@dataclass
class _Mismatch:
    """An archived table that today's differs from, and what runs on nudged data make of it.

    `moved` is the furthest that one of them lies from today's table, and `nearest` the least
    difference from the archived one.
    """

    name: str
    entry: Entry
    method: str
    today: bytes
    where: str
    nearest: float
    moved: float = 0.0
    runs: int = 0

    def compare(self, archived: bytes, again: bytes | str) -> None:
        self.runs += 1
        self.nearest = min(self.nearest, _difference(archived, again)[0])
        self.moved = max(self.moved, _difference(self.today, again)[0])

    def message(self, tolerance: float) -> str:
        opening, how = f"{self.name}: {self.where}", "with the data changed in their last digit"
        if self.nearest <= tolerance:
            return (
                f"{opening}; rounding decides this result, and a run {how} gives the archived one"
            )
        if not self.runs:
            return opening
        if self.moved <= tolerance:
            return f"{opening}; rounding does not explain it: {self.runs} runs {how} give today's"
        return (
            f"{opening}; this result is sensitive to rounding: {self.runs} runs {how} move it by "
            f"up to {self.moved:.1e}, but the nearest is {self.nearest:.1e} from the archived one"
        )


def recompute(stored: StoredSite, tolerance: float, runner: Runner) -> Verification:
    project, published, verdict = _project(stored), _data_files(stored), Verification()
    entries = {entry.series.id: entry for entry in project.entries}
    lost = [id_ for id_, files in published.items() if files and id_ not in entries]
    unpacked = _lacking_spec_files(stored, project, lost)
    verdict.remarks += unpacked.values()
    lost = [id_ for id_ in lost if id_ not in unpacked]
    misread = reading_corrected_since(stored.manifest.version)
    verdict.faults += (
        f"{id_}: the archived inputs no longer give this series{misread}" for id_ in lost
    )
    jobs = [_as_built(stored, entry) for id_, entry in entries.items() if published.get(id_)]
    largest, undone, mismatches = 0.0, Counter[str](), list[_Mismatch]()
    for entry, tables in _adjusted(stored, jobs, runner):
        for method, name in published[entry.series.id].items():
            again = _of_method(tables, method)
            size, where = _difference(stored.read(name), again.table)
            undone.update(again.undone)
            if size <= tolerance:
                largest = max(largest, size)
            elif isinstance(again.table, str) or np.isinf(size):
                largest = np.inf
                verdict.faults.append(f"{name}: {where}{misread * (where == _OTHER_PERIODS)}")
            elif again.lasting:
                verdict.remarks.append(f"{name}: {where}; {'; '.join(again.lasting)}")
            else:
                mismatches.append(_Mismatch(name, entry, method, again.table, where, size))
    _try_other_roundings(stored, mismatches, tolerance, runner)
    for each in mismatches:
        largest = max(largest, each.nearest)
        lines = verdict.faults if each.nearest > tolerance else verdict.remarks
        lines.append(each.message(tolerance))
    _sum_up(verdict, stored, undone, len(jobs), largest, tolerance)
    return verdict


def _sum_up(
    verdict: Verification,
    stored: StoredSite,
    undone: Counter[str],
    series: int,
    largest: float,
    tolerance: float,
) -> None:
    others = "other " * bool(verdict.remarks)
    verdict.remarks += (
        f"{count} of its tables were made again with {setting}, as {stored.manifest.version} did"
        for setting, count in undone.items()
    )
    verdict.remarks.append(
        f"{series} series adjusted again; the largest {others}relative difference is "
        f"{largest:.1e}, and the tolerance {tolerance:g}"
    )
    for name, then in stored.manifest.versions.items():
        if verdict.faults and (now := versions().get(name, then)) != then:
            verdict.remarks.append(f"it was made with {name} {then}, and this is {now}")


def _adjusted(
    stored: StoredSite, jobs: Sequence[Entry], runner: Runner
) -> Iterator[tuple[Entry, dict[str, _Recomputed]]]:
    with closing(runner.run(partial(_tables, stored.manifest.version), _failed, jobs)) as results:
        yield from zip(jobs, results, strict=True)


def _of_method(tables: dict[str, _Recomputed], method: str) -> _Recomputed:
    return tables.get(method) or tables.get("", _NO_LONGER_LISTED)


def _try_other_roundings(
    stored: StoredSite, mismatches: list[_Mismatch], tolerance: float, runner: Runner
) -> None:
    """Rounding can decide between two models on a ridge, or where a climb ends."""
    for first in range(0, len(mismatches), _BATCH):
        if sum(each.nearest > tolerance for each in mismatches[:first]) >= _BATCH:
            return  # The archive has failed, and rounding is not why.
        for seeds in _ROUNDS:
            left = [m for m in mismatches[first : first + _BATCH] if m.nearest > tolerance]
            entries = {each.entry.series.id: each.entry for each in left}
            jobs = [nudged(entry, seed) for entry in entries.values() for seed in seeds]
            for entry, tables in _adjusted(stored, jobs, runner):
                for each in (m for m in left if m.entry.series.id == entry.series.id):
                    each.compare(stored.read(each.name), _of_method(tables, each.method).table)


def nudged(configured: ConfiguredT, seed: int) -> ConfiguredT:
    """The series and its parts, with their values changed in the last digit."""
    values = configured.series.values
    shares = _LAST_DIGIT * np.random.default_rng(seed).normal(size=len(values))
    series = replace(configured.series, values=values * (1 + shares))
    return replace(configured, series=series).with_each_part(partial(nudged, seed=seed))


def _data_files(stored: StoredSite) -> dict[str, dict[str, str]]:
    """The path of each series' table of components, by method."""
    published: dict[str, dict[str, str]] = {id_: {} for id_ in stored.manifest.series}
    for name in stored.manifest.outputs:
        match name.split("/"):
            case ["series", id_, "data", file] if Path(file).stem not in _SEPARATE:
                published.setdefault(id_, {})[Path(file).stem] = name
    return published


def _lacking_spec_files(stored: StoredSite, project: Project, lost: list[str]) -> dict[str, str]:
    """A remark on each series whose spec names a file that an earlier version had no use for."""
    version, series = stored.manifest.version, stored.manifest.series
    if not (since := [c for c in corrections_since(version) if c.title == SPEC_DATA]):
        return {}
    faults = {p.file: p.message for p in project.problems if is_spec(p.file)}
    return {
        id_: f"{id_}: its spec names a file that sitegen {version} neither read nor archived; this "
        f'follows from the correction "{SPEC_DATA}" in {since[0].version}, and sitegen {version} '
        "reproduces the archived numbers"
        for id_ in lost
        if id_ in series and any(mark in faults.get(series[id_].file, "") for mark in NOT_FOUND)
    }


def _project(stored: StoredSite) -> Project:
    manifest, packed, total = stored.manifest, stored.manifest.archive, 0
    assert packed is not None
    if not is_plain_path(packed.source):
        raise UsageError(f"{stored.path}: the path of its inputs leads out of it")
    with tempfile.TemporaryDirectory() as folder:
        for name in packed.files:
            content, path = stored.read(name), Path(folder, name)
            limits.check_bytes(
                total := total + len(content), 4 * limits.UNPACKED_BYTES, "unpacks to"
            )
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        # An extract's configuration already has what the command line gave.
        overrides, methods = (manifest.overrides, manifest.methods) if packed.whole else ((), None)
        kept = Path(folder, INPUTS, HOLIDAYS_FILE)
        source = Path(folder, packed.source)
        return plan.load(source, overrides, methods, holidays=kept if kept.is_file() else None)


def _as_built(stored: StoredSite, entry: Entry) -> Entry:
    """The series with what it took over from the release before, which its results record."""
    name = f"series/{entry.series.id}/results.json"
    try:
        by_id = stored_inheritances(json.loads(stored.read(name)))
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise UsageError(f"{stored.path}: {name} is damaged; use another copy") from None
    return entry.inheriting(by_id) if by_id else entry


def _tables(version: str, entry: Entry) -> dict[str, _Recomputed]:
    """Each method's file, made as that version of the program made it."""
    review = adjust_series(series_as_of(version, entry))
    return {o.method: _recomputed(version, review, o) for o in review.outcomes}


def _recomputed(version: str, review: Review, outcome: Outcome) -> _Recomputed:
    if outcome.decomposition is None or outcome.adjuster is None:
        return _Recomputed(outcome.reason)
    further = further_columns(review, outcome) | released_column(review, outcome)
    # Raked columns are made from the direct adjustment too.
    direct = direct_of(review) if RAKED in further else None
    adjusters = [o.adjuster for o in (outcome, direct) if o and o.adjuster]
    bearing = [c for c in corrections_since(version) if any(map(c.bears_on, adjusters))]
    lasting = (
        f'this follows from the correction "{c.title}" in {c.version}, and sitegen {version} '
        "reproduces the archived numbers"
        for c in bearing
        if not c.undo
    )
    undone = tuple(c.setting for c in bearing if c.undo)
    return _Recomputed(data_csv(outcome.decomposition, further), undone, tuple(lasting))


def _failed(entry: Entry, reason: str) -> dict[str, _Recomputed]:
    return {"": _Recomputed(reason)}


def _difference(stored: bytes, again: bytes | str) -> tuple[float, str]:
    """The largest difference between two tables of components, and where it is.

    It is relative to the series' mean size, or to 1 for a factor.
    """
    if isinstance(again, str):
        return np.inf, f"it could not be made again: {again}"
    try:
        then, now = _rows(stored), _rows(again)
        if [(r["period"], r["mode"]) for r in then] != [(r["period"], r["mode"]) for r in now]:
            return np.inf, _OTHER_PERIODS
        return max(_by_column(then, now))
    except (ValueError, LookupError, TypeError, csv.Error):
        return np.inf, "it is no table of components"


def _rows(data: bytes) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(data.decode())))


def _column(rows: list[dict[str, str]], name: str) -> Array:
    return np.array([float(row[name] or "nan") for row in rows])


def _by_column(
    then: list[dict[str, str]], now: list[dict[str, str]]
) -> Iterator[tuple[float, str]]:
    level = float(np.nanmean(np.abs(_column(now, "original")))) or 1.0
    for name in dict.fromkeys((*COMPONENTS, *then[0])):
        if name in ("period", "mode"):
            continue
        old, new = _column(then, name), _column(now, name)
        is_factor = name in ("seasonal", "calendar", "irregular") and now[0]["mode"] != "additive"
        sizes = np.nan_to_num(np.abs(new - old)) / (1.0 if is_factor else level)
        sizes[np.isnan(old) != np.isnan(new)] = np.inf
        at = int(sizes.argmax())
        yield (
            float(sizes[at]),
            f"{name} of {now[at]['period']} was {old[at]:.10g}, and is now {new[at]:.10g}",
        )
