"""An earlier site, read into the Releases that today's series are compared with."""

import csv
import io
import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sitegen.core.config.calendars import Calendar
from sitegen.core.config.frozen import FrozenSeries
from sitegen.core.config.inheritance import Inheritance
from sitegen.core.config.job_inputs import (
    INDIRECT,
    PUBLISHED,
    Aggregate,
    AggregatePart,
    ConfiguredSeries,
    JobInputs,
    Variant,
)
from sitegen.core.config.settings import Settings
from sitegen.core.errors import NotApplicable, SitegenError, UsageError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.core.system.long_paths import extended
from sitegen.inputs.config.layers import merge
from sitegen.inputs.config.regressors import DATA_FIELDS
from sitegen.inputs.config.settings import check_settings
from sitegen.inputs.project import Project
from sitegen.inputs.validation import Table, plain, validate
from sitegen.publish.building import baseline
from sitegen.publish.exports.results_json import stored_inheritances, written_settings
from sitegen.publish.plan import catalogue
from sitegen.publish.storage.manifest import NotASite, require_format
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.publish.storage.stored_site import BadFile, StoredSite, open_stored
from sitegen.review.adjustment.corrections import series_as_of
from sitegen.review.releases.release import Release
from sitegen.review.releases.release_changes import NotCompared, facts_of, mean_revision_of
from sitegen.review.studies.forcing import FORCED
from sitegen.review.studies.released import RELEASED
from sitegen.review.summary import Summary


class PreviousRelease:
    """The results of an earlier site, for comparison with this build.

    All that is needed is read at once. `used` names those files.
    """

    def __init__(self, stored: StoredSite, today: Mapping[str, ConfiguredSeries]) -> None:
        self._stored, self._today = stored, today
        self.used: set[str] = set()
        self._results = {
            name.split("/")[1]: self._parsed(name)
            for name in stored.listed
            if name.startswith("series/") and name.endswith("/results.json")
        }
        self.summaries = {id_: found["summary"] for id_, found in self._results.items()}
        ends = ((id_, found["summary"].end) for id_, found in self._results.items())
        self.ends = {id_: Period.parse(end) for id_, end in ends if end}
        self.releases = {id_: self._release(id_) for id_ in today if id_ in self._results}
        self.inheritances = {id_: self._inheritance(id_) for id_ in self.releases}
        del self._results

    def _read(self, name: str) -> bytes:
        self.used.add(name)
        return self._stored.read(name)

    def _parsed(self, name: str) -> dict[str, Any]:
        found = json.loads(self._read(name))
        require_format(found["format"], f"{self._stored.path}: {name}")
        kept = {
            key: found.get(key) for key in ("asked", "resolved", "variants", "parts", "settings")
        }
        stored = plain(found.get("calendars") or {})
        kept["calendars"] = {name: Calendar.model_validate(own) for name, own in stored.items()}
        kept["inherited"] = stored_inheritances(found)
        return kept | {"summary": Summary.model_validate(found["summary"])}

    def _release(self, id_: str) -> Release | NotCompared:
        results = self._results[id_]
        summary: Summary = results["summary"]
        if summary.status != "ok":
            return NotCompared("not compared", f"it had no adjustment then ({summary.status})")
        configured, why_not = None, ""
        try:
            configured = self._configured(id_, ())
        except NotApplicable as error:
            why_not = str(error)
        settings = written_settings(results["settings"], results["variants"], results["parts"])
        original, adjusted = self._columns(id_, "original", "adjusted")
        return Release(
            summary.primary,
            original,
            adjusted,
            facts_of(summary),
            settings,
            configured,
            why_not,
            mean_revision_of(summary),
        )

    def _inheritance(self, id_: str) -> Inheritance:
        """A release that had no result for the series passes on what it had inherited."""
        results, released = self._results[id_], None
        if results["summary"].status != "ok":
            return results["inherited"].get(id_) or Inheritance()
        if self._today[id_].settings.revise != "all":
            heading = self._table(id_).fieldnames or ()
            name = next((name for name in (RELEASED, FORCED) if name in heading), "adjusted")
            (released,) = self._columns(id_, name)
        return Inheritance.of(validate(FrozenSeries, plain(results["resolved"]))[0], released)

    def _table(self, id_: str) -> "csv.DictReader[str]":
        data = self._read(f"series/{id_}/data/{self._results[id_]['summary'].primary}.csv")
        return csv.DictReader(io.StringIO(data.decode()))

    def _columns(self, id_: str, *names: str) -> list[Series]:
        rows = list(self._table(id_))
        start = Period.parse(rows[0]["period"])
        return [
            Series(id_, id_, start, np.array([float(row[name] or "nan") for row in rows]))
            for name in names
        ]

    def _configured(self, id_: str, above: tuple[str, ...]) -> ConfiguredSeries:
        """The series as it was then, with its primary method alone."""
        results = self._results.get(id_)
        if results is None or results["summary"].status != "ok" or id_ in above:
            raise NotApplicable(f"the earlier site has no adjustment of {id_}")
        if (primary := results["summary"].primary) == PUBLISHED:
            raise NotApplicable("its figures were made by another program")
        record, faults = validate(FrozenSeries, plain(results["resolved"]))
        if faults:
            raise NotApplicable(f"the earlier site lacks the choices that were made for {id_}")
        asked = plain(results["asked"]) | {"methods": ("x11",)}
        settings = self._settings(id_, asked).model_copy(update={"methods": (primary,)})
        variants, aggregate = [], None
        if (stated := plain((results["variants"] or {}).get(primary))) is not None:
            method = stated.pop("method")
            variants = [Variant(primary, method, self._settings(id_, merge([asked, stated])))]
        if primary == INDIRECT:
            parts = (
                AggregatePart(p["series"], p["weight"], p["lag"], None) for p in results["parts"]
            )
            made = (
                replace(part, configured=self._configured(part.id, (*above, id_))) for part in parts
            )
            aggregate = Aggregate(tuple(made), formed=False)
        job_inputs = JobInputs(tuple(variants), None, aggregate, record)
        then = ConfiguredSeries(self._columns(id_, "original")[0], settings, job_inputs)
        return series_as_of(record.version if record else self._stored.manifest.version, then)

    def _settings(self, id_: str, asked: Table) -> Settings:
        """The earlier settings. Regressors take today's values: no file named there is opened."""
        settings, faults = check_settings(asked, catalogue())
        if settings is None:
            raise NotApplicable(f"its earlier settings are no longer valid ({faults[0]})")
        if settings.calendar:
            calendar = self._results[id_]["calendars"][settings.calendar]
            settings = settings.model_copy(update={"resolved_calendar": calendar})
        if not _sources(settings):
            return settings
        now = self._today.get(id_)
        for own in (now.settings, *(v.settings for v in now.job_inputs.variants)) if now else ():
            if _sources(own) == _sources(settings):
                return settings.model_copy(update=_data_for(settings, own))
        raise NotApplicable("it had other regressors or prior factors then, which no site keeps")


def _sources(settings: Settings) -> list[tuple[str, str, str]]:
    return [(key, each.file, each.column) for key in DATA_FIELDS for each in getattr(settings, key)]


def _data_for(earlier: Settings, today: Settings) -> dict[str, object]:
    """Today's values, each with what the earlier settings said of its use."""
    data: dict[str, object] = {}
    for key, field in DATA_FIELDS.items():
        then = dict(zip(getattr(today, key), getattr(earlier, key), strict=True))
        data[field] = tuple((series, then[stated]) for series, stated in getattr(today, field))
    return data


def read_previous(
    path: Path, series: Iterable[ConfiguredSeries], folder: OutputFolder, project: Project
) -> PreviousRelease:
    """Read the earlier site, and keep what a second build of this release will need of it."""
    today = _with_parts(series)
    ends = baseline.last_months({id_: each.series.end for id_, each in today.items()})
    if extended(path.resolve()) == folder.path:
        path = baseline.earlier_than_site(path, folder, ends)
    try:
        with open_stored(path) as stored:
            if stored.unfinished:
                raise NotASite(f"{path}: a build of it was cut short, so it is no release")
            previous = PreviousRelease(stored, today)
            record = baseline.ReleaseRecord(
                inputs=dict(project.inputs), ends=ends, before=baseline.last_months(previous.ends)
            )
            baseline.keep(stored, _worth_keeping(stored, previous, today, project), record, folder)
    except NotASite as error:
        raise UsageError(f"--previous {error}") from None
    except UsageError:
        raise
    except (SitegenError, ValueError, LookupError, TypeError, AttributeError) as error:
        fault = error if isinstance(error, BadFile) else "its results are damaged"
        raise UsageError(
            f"--previous {path}: {fault}; use a copy that sitegen verify passes"
        ) from None
    return previous


def _worth_keeping(
    stored: StoredSite, previous: PreviousRelease, today: Collection[str], project: Project
) -> list[str]:
    """What was read, and the data of series that may come back; nothing of those left out."""
    known = {entry.series.id for entry in project.entries}

    def is_wanted(name: str) -> bool:
        id_, _, rest = name.removeprefix("series/").partition("/")
        if id_ in today:
            return name in previous.used
        return id_ not in known and (name in previous.used or rest.startswith("data/"))

    return list(filter(is_wanted, stored.manifest.outputs))


def _with_parts(series: Iterable[ConfiguredSeries]) -> dict[str, ConfiguredSeries]:
    return {each.series.id: each for configured in series for each in configured.with_parts()}
