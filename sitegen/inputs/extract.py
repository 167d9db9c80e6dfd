"""A project of its own for some series: their data and settings, and nothing of the others."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence

from sitegen.core.company import Member
from sitegen.core.frozen import FROZEN_FILE
from sitegen.core.series import Series
from sitegen.core.settings import Settings
from sitegen.inputs import toml_text
from sitegen.inputs.frozen_file import frozen_text
from sitegen.inputs.layers import CONFIG_FILE
from sitegen.inputs.project import Entry, Project
from sitegen.inputs.validation import Table

_OPENING = "# The settings of the archived series. Their source held others too.\n"


def extract(project: Project, selected: Sequence[Entry]) -> dict[str, bytes]:
    """The files, by name. An aggregate brings its parts, without which it cannot be made."""
    members = {each.series.id: each for entry in selected for each in entry.family()}
    files = {f"{entry.series.id}.md": entry.notes for entry in selected if entry.notes}
    files |= {"index.md": project.intro} if project.intro else {}
    config: Table = {"series": {}, "variants": {}, "aggregates": {}}
    for id_, member in members.items():
        company = member.company
        config["series"][id_] = _own_keys(member, files)
        for variant in company.variants:
            stated = _with_regressors(variant.stated, variant.settings, variant.name, files)
            config["variants"][variant.name] = stated
        if (aggregate := company.aggregate) is not None:
            parts = [{"series": p.id, "weight": p.weight, "lag": p.lag} for p in aggregate.parts]
            config["aggregates"][id_] = {"parts": parts, "rake": aggregate.rake}
        for series in _data(member):
            files[f"{series.id}.csv"] = _csv(series)
    if records := {id_: m.company.frozen for id_, m in members.items() if m.company.frozen}:
        files[FROZEN_FILE] = frozen_text(records)
    tables: Table = {"site": {"title": project.site.title}} | {k: v for k, v in config.items() if v}
    # The files are plain, so that a later reader has nothing to guess.
    tables["files"] = {"*.csv": {"decimal": "."}}
    files[CONFIG_FILE] = _OPENING + "\n".join(toml_text.table(tables)) + "\n"
    return {name: text.encode() for name, text in sorted(files.items())}


def _data(member: Member) -> Iterator[Series]:
    if member.company.aggregate is None or not member.company.aggregate.formed:
        yield member.series
    if member.company.published is not None:
        yield member.company.published


def _own_keys(member: Member, files: dict[str, str]) -> Table:
    stated = _with_regressors(member.company.stated, member.settings, member.series.id, files)
    return {key: item for key, item in stated.items() if key != "id"} | {"title": member.title}


def _with_regressors(
    stated: Mapping[str, object], settings: Settings, owner: str, files: dict[str, str]
) -> Table:
    """Each column gets a file of its own, since the one that it came from may hold more."""
    if not stated.get("regressors"):
        return dict(stated)
    listed = []
    for place, (series, component) in enumerate(settings.regressor_data, 1):
        name = f"{owner}.regressor-{place}.csv"
        files[name] = _csv(series, series.name)
        listed.append({"file": name, "component": component})
    return {**stated, "regressors": listed}


def _csv(series: Series, heading: str = "value") -> str:
    text = io.StringIO()
    cells = ("" if value != value else repr(value) for value in series.values.tolist())
    rows = zip(map(str, series.periods), cells, strict=True)
    csv.writer(text, lineterminator="\n").writerows([("period", heading), *rows])
    return text.getvalue()
