"""Extract a standalone project that holds only some series, with their data and settings."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence

from sitegen.core.config.frozen import FROZEN_FILE
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.settings import Settings
from sitegen.core.series import Series
from sitegen.inputs import toml_text
from sitegen.inputs.config.calendars import calendar_names
from sitegen.inputs.config.frozen import frozen_text
from sitegen.inputs.config.layers import CONFIG_FILE
from sitegen.inputs.config.regressors import DATA_FIELDS
from sitegen.inputs.config.signoffs import SIGNOFFS_FILE, signoffs_text
from sitegen.inputs.project import Entry, Project
from sitegen.inputs.validation import Table

_OPENING = "# The settings of the archived series. Their source held others too.\n"


def extract(project: Project, selected: Sequence[Entry]) -> dict[str, bytes]:
    """The extracted project's files, by name. An aggregate's parts are included with it."""
    included = {each.series.id: each for entry in selected for each in entry.with_parts()}
    files = {f"{entry.series.id}.md": entry.notes for entry in selected if entry.notes}
    files |= {"index.md": project.intro} if project.intro else {}
    config: Table = {"series": {}, "variants": {}, "aggregates": {}}
    for id_, configured in included.items():
        job_inputs = configured.job_inputs
        config["series"][id_] = _own_keys(configured, files)
        for variant in job_inputs.variants:
            stated = _with_regressors(variant.stated, variant.settings, variant.name, files)
            config["variants"][variant.name] = stated
        if (aggregate := job_inputs.aggregate) is not None:
            parts = [{"series": p.id, "weight": p.weight, "lag": p.lag} for p in aggregate.parts]
            config["aggregates"][id_] = {"parts": parts, "rake": aggregate.rake}
        for series in _data(configured):
            files[f"{series.id}.csv"] = _csv(series)
    config["calendars"] = project.calendars.behind(calendar_names(selected))[0]
    if records := {
        id_: each.job_inputs.frozen for id_, each in included.items() if each.job_inputs.frozen
    }:
        files[FROZEN_FILE] = frozen_text(records)
    signoffs = {entry.series.id: entry.recorded for entry in selected if entry.recorded}
    comments = [comment for entry in selected for comment in entry.comments]
    if signoffs or comments:
        files[SIGNOFFS_FILE] = signoffs_text(signoffs, comments)
    tables: Table = {"site": {"title": project.site.title}} | {k: v for k, v in config.items() if v}
    # The files are plain, so that a later reader has nothing to guess.
    tables["files"] = {"*.csv": {"decimal": "."}}
    files[CONFIG_FILE] = _OPENING + "\n".join(toml_text.table(tables)) + "\n"
    return {name: text.encode() for name, text in sorted(files.items())}


def _data(configured: ConfiguredSeries) -> Iterator[Series]:
    if configured.job_inputs.aggregate is None or not configured.job_inputs.aggregate.formed:
        yield configured.series
    if configured.job_inputs.published is not None:
        yield configured.job_inputs.published


def _own_keys(configured: ConfiguredSeries, files: dict[str, str]) -> Table:
    stated = _with_regressors(
        configured.job_inputs.stated, configured.settings, configured.series.id, files
    )
    units = {"units": configured.settings.units} if configured.settings.units else {}
    own = {key: item for key, item in stated.items() if key != "id"}
    return own | {"title": configured.title} | units


def _with_regressors(
    stated: Mapping[str, object], settings: Settings, owner: str, files: dict[str, str]
) -> Table:
    """Write each regressor and prior factor to its own file, since its file may hold other data."""
    table = dict(stated)
    for key in filter(stated.get, DATA_FIELDS):
        table[key] = listed = list[Table]()
        for place, (series, own) in enumerate(getattr(settings, DATA_FIELDS[key]), 1):
            name = f"{owner}.{key.removesuffix('s')}-{place}.csv"
            files[name] = _csv(series, series.name)
            listed.append(own.model_dump(exclude={"column"}, exclude_none=True) | {"file": name})
    return table


def _csv(series: Series, heading: str = "value") -> str:
    text = io.StringIO()
    cells = ("" if value != value else repr(value) for value in series.values.tolist())
    rows = zip(map(str, series.periods), cells, strict=True)
    csv.writer(text, lineterminator="\n").writerows([("period", heading), *rows])
    return text.getvalue()
