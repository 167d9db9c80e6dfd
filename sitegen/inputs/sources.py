"""Read a source's data files, specs and workspaces into series."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from sitegen.core.errors import InputError, Problem, explain
from sitegen.core.series import Series
from sitegen.inputs import read_log
from sitegen.inputs.characters import composed, on_disk
from sitegen.inputs.config.layers import Layer, Layers, merge
from sitegen.inputs.config.matching import Matcher, file_layers, unmatched_files
from sitegen.inputs.config.regressors import Reader, named_files
from sitegen.inputs.config.settings import Catalogue
from sitegen.inputs.config.translation import usual_methods
from sitegen.inputs.data_files import FileContents, examine
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.jdemetra import WorkspaceReader, Workspaces, is_workspace
from sitegen.inputs.readings import Readings
from sitegen.inputs.refusals import SetAside
from sitegen.inputs.validation import validate
from sitegen.inputs.x13 import SourceFolder, Specs, read_specs


@dataclass
class LoadLog:
    """The messages collected while a project is loaded.

    `faults` are errors in the configuration, and stop the load. `set_aside` are the sound files
    with nothing to adjust, which are problems only if no other file gives a series. Where the
    source `is_part` of its folder, a table that matches nothing may be meant for another file.
    """

    faults: list[Problem]
    problems: list[Problem]
    remarks: list[Problem]
    set_aside: list[Problem] = field(default_factory=list)
    is_part: bool = False

    def unmatched(self, tables: Iterable[Problem]) -> None:
        (self.remarks if self.is_part else self.faults).extend(tables)


@dataclass(frozen=True)
class SourceContents:
    """The series of a source. `read_named` reads a file that a setting names."""

    series: list[Series]
    specs: Specs
    workspaces: Workspaces
    read_named: Reader


def read_sources(
    source: Path,
    folder: Path,
    paths: list[Path],
    layers: Layers,
    catalogue: Catalogue,
    log: LoadLog,
    readings: Readings | None = None,
) -> SourceContents:
    """A file that a setting, a spec or a workspace names gives no series of its own."""
    auxiliary = set(named_files([*series_layers(layers), *layers["variants"]]))
    specs = _specs(folder, paths, layers, catalogue, log)
    workspaces = _workspaces(folder, paths, layers, catalogue, specs, log)
    auxiliary |= specs.claimed | workspaces.claimed
    log.unmatched(unmatched_files(layers, [*(path.name for path in paths), *auxiliary]))
    auxiliary = set(map(composed, auxiliary)) - set(map(composed, workspaces.series))
    paths = [path for path in paths if composed(path.name) not in auxiliary or path == source]
    examined = readings.examine if readings else examine
    found = [s for path in paths for s in _read(path, layers, specs, workspaces, log, examined)]
    if found:
        log.remarks += (Problem(p.file, f"left out: {p.message}") for p in log.set_aside)
    else:
        log.problems += log.set_aside
    read = cache(partial(_read_named, folder, layers, specs, workspaces.columns))
    return SourceContents(found, specs, workspaces, read)


def series_layers(layers: Layers) -> list[Layer]:
    return [*layers["defaults"], *layers["series"], *layers["overrides"]]


def _file_settings(layers: Layers, name: str) -> FileSettings:
    stated, _ = validate(FileSettings, merge(layer.values for layer in file_layers(layers, name)))
    return stated or FileSettings()


def _specs(
    folder: Path, paths: list[Path], layers: Layers, catalogue: Catalogue, log: LoadLog
) -> Specs:
    """Reads the spec files, and adds their settings to the layers."""
    within = SourceFolder(folder, lambda name: _file_settings(layers, name).encoding)
    names = [path.name for path in paths]
    specs = read_specs(within, names, layers, catalogue, lambda n: _file_settings(layers, n).spec)
    layers["specs"].extend(spec.layer for spec in specs.read.values())
    layers["aggregates"].extend(specs.aggregates(Matcher(layers)))
    log.remarks += specs.remarks
    log.problems += specs.problems
    specs.claimed -= set(_also_alone(folder, layers, specs, log))
    return specs


def _also_alone(folder: Path, layers: Layers, specs: Specs, log: LoadLog) -> Iterator[str]:
    """Data files that stay series of their own, since no spec names them by their path here.

    They were series before such paths were followed, and a series keeps its id.
    """
    ids = {spec.series.id for spec in specs.read.values()}
    exact = {name for spec in specs.read.values() if not spec.moved for name in spec.files}
    for name in sorted({spec.moved for spec in specs.read.values()} - exact - {""}):
        with suppress(InputError):
            reading = examine(folder / name, _file_settings(layers, name))
            own = {series.id for series in reading.series}
            if "/" not in name and not reading.problems and not own & ids:
                text = "it is a series of its own too, until its spec names it without the path"
                log.remarks.append(Problem(name, text))
                yield name


def _workspaces(
    folder: Path,
    paths: list[Path],
    layers: Layers,
    catalogue: Catalogue,
    specs: Specs,
    log: LoadLog,
) -> Workspaces:
    """Reads the JDemetra+ workspaces, and adds their settings and calendars to the layers."""
    stated, read = partial(_file_settings, layers), partial(_read_named, folder, layers, specs, {})
    reader = WorkspaceReader(catalogue, usual_methods(layers, catalogue), stated, read)
    workspaces = reader.read_all(list(filter(is_workspace, paths)))
    layers["specs"].extend(workspaces.layers)
    layers["calendars"][:0] = workspaces.calendars
    log.problems += workspaces.problems
    log.remarks += workspaces.remarks
    return workspaces


def _read_named(
    folder: Path, layers: Layers, specs: Specs, columns: Mapping[str, list[Series]], name: str
) -> list[Series]:
    """Read a file that a setting names. It must be inside the project, to travel with it."""
    if name in columns:
        return columns[name]
    if name in specs.read:
        return list(specs.read[name].columns)
    if Path(name).is_absolute() or ".." in Path(name).parts:
        raise InputError("it lies outside the source folder; move it inside")
    return examine(on_disk(folder, name), _file_settings(layers, name)).series


def _read(
    path: Path,
    layers: Layers,
    specs: Specs,
    workspaces: Workspaces,
    log: LoadLog,
    examined: Callable[[Path, FileSettings], FileContents],
) -> list[Series]:
    name = path.name.encode(errors="replace").decode()
    if path.name in specs.given:
        return [specs.read[file].series for file in specs.given[path.name]]
    if name in workspaces.series:
        return workspaces.series[name]
    try:
        reading = examined(path, _file_settings(layers, name))
    except SetAside as error:
        log.set_aside.append(Problem(name, str(error)))
        if not file_layers(layers, name):  # It may be anything, so no archive should hold it.
            read_log.forget(path)
        return []
    except Exception as error:  # Even a bug in sitegen must affect only this file.
        log.problems.append(Problem(name, explain(error)))
        return []
    log.remarks += (Problem(name, remark) for remark in reading.remarks)
    log.problems += (Problem(name, problem) for problem in reading.problems)
    return reading.series
