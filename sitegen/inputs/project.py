"""A source folder or file, to the series in it with their settings and notes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sitegen.core.errors import ConfigError, InputError, Problem, UsageError, explain
from sitegen.core.series import Series
from sitegen.core.settings import Settings
from sitegen.inputs.config import Catalogue, check_settings
from sitegen.inputs.files import data_files, read_file
from sitegen.inputs.layers import CONFIG_FILE, Layer, Layers, Site, gather, heading, merge
from sitegen.inputs.matching import Matcher, qualified
from sitegen.inputs.text import read_text
from sitegen.inputs.validation import shown, validate

__all__ = ["Catalogue", "Entry", "Project", "Site", "load_project"]


@dataclass(frozen=True)
class Entry:
    """All that one job needs. `notes` is Markdown."""

    series: Series
    settings: Settings
    notes: str = ""


@dataclass(frozen=True)
class Project:
    """`intro` is Markdown. `problems` says what could not be read."""

    site: Site
    intro: str
    entries: tuple[Entry, ...]
    problems: tuple[Problem, ...]


def load_project(
    source: Path,
    catalogue: Catalogue,
    overrides: Sequence[str] = (),
    methods: Sequence[str] | None = None,
) -> Project:
    """Read SOURCE. A single data file is read alone, without the configuration beside it."""
    found, problems = _read_all(source)
    beside = {path.name.lower(): path for path in source.iterdir()} if source.is_dir() else {}
    layers = gather(beside.get(CONFIG_FILE), overrides, methods)
    faults = [*layers.problems, *_layer_faults(layers, catalogue)]
    matcher = Matcher(layers)
    claims: dict[str, list[tuple[Series, list[Layer]]]] = {}
    for series in found:
        id_, stack = matcher.match(series)
        claims.setdefault(id_, []).append((series, stack))
    if not problems:  # Otherwise a file that could not be read may hold the missing series.
        faults += matcher.unmatched(list(claims))

    entries = []
    for id_, ((series, stack), *rivals) in claims.items():
        if rivals:
            holders = [series, *(rival for rival, _ in rivals)]
            if any(holder.id != id_ for holder in holders):
                faults.append(_stated_twice(id_, holders, stack, *(s for _, s in rivals)))
            else:
                problems.append(_found_twice(holders))
        elif (settings := _settings(stack, catalogue, faults)) is not None:
            notes = _markdown(beside.get(f"{id_}.md"), problems)
            entries.append(Entry(replace(series, id=id_), settings, notes))
    if faults:
        raise ConfigError(dict.fromkeys(faults))
    site = Site.model_validate(merge(layer.values for layer in layers["site"]))
    intro = _markdown(beside.get("index.md"), problems)
    return Project(site, intro, tuple(entries), tuple(problems))


def _read_all(source: Path) -> tuple[list[Series], list[Problem]]:
    try:
        paths = data_files(source)
    except OSError as error:
        raise UsageError(explain(error)) from None
    found: list[Series] = []
    problems = []
    for path in paths:
        try:
            found += read_file(path)
        except Exception as error:  # Even a fault of ours must cost only this file.
            problems.append(Problem(path.name, explain(error)))
    return found, problems


def _layer_faults(layers: Layers, catalogue: Catalogue) -> Iterator[Problem]:
    """Each layer alone, so that a fault is found even where a later layer hides it."""
    for layer in layers["site"]:
        yield from map(layer.problem, validate(Site, layer.values)[1])
    for layer in (*layers["defaults"], *layers["series"], *layers["overrides"]):
        _, faults = check_settings(layer.values, catalogue)
        yield from (layer.problem(fault) for fault in faults if not fault.incomplete)


def _settings(stack: list[Layer], catalogue: Catalogue, faults: list[Problem]) -> Settings | None:
    """A fault of the merged keys is laid to the last layer that set them."""
    settings, found = check_settings(merge(layer.values for layer in stack), catalogue)
    for fault in found:
        keys = (fault.key[:length] for length in range(len(fault.key), -1, -1))
        setters = (layer for key in keys for layer in reversed(stack) if layer.sets(key))
        faults.append(next(setters).problem(fault))
    return settings


def _listed(holders: list[Series]) -> str:
    return " and ".join(f"{shown(series.name)} in {series.file}" for series in holders)


def _stated_twice(id_: str, holders: list[Series], *stacks: list[Layer]) -> Problem:
    file = next(layer.file for stack in stacks for layer in stack if "id" in layer.values)
    advice = f"give each its own, under a heading such as {_own_heading(holders[-1])}"
    return Problem(file, f"id: {_listed(holders)} would share the id {id_}; {advice}")


def _found_twice(holders: list[Series]) -> Problem:
    last = holders[-1]
    advice = "rename one in the file"
    if sum(series.file == last.file for series in holders) == 1:
        advice += f", or set its id under {_own_heading(last)} in {CONFIG_FILE}"
    message = f"{_listed(holders)} have the same id, {last.id}, so they are left out; {advice}"
    return Problem(last.file, message)


def _own_heading(series: Series) -> str:
    return heading("series", qualified(series))


def _markdown(path: Path | None, problems: list[Problem]) -> str:
    if path is None:
        return ""
    try:
        return read_text(path)
    except InputError as error:
        problems.append(Problem(path.name, str(error)))
        return ""
