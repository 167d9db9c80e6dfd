"""The spec files and metafiles of a source folder, read together."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from sitegen.core.errors import InputError, Problem, explain
from sitegen.inputs.config.layers import Layer, Layers
from sitegen.inputs.config.matching import Matcher
from sitegen.inputs.config.settings import Catalogue
from sitegen.inputs.config.translation import usual_methods
from sitegen.inputs.formats.containers import is_data
from sitegen.inputs.ids import slug
from sitegen.inputs.x13.language.named_files import SourceFolder, has_moved
from sitegen.inputs.x13.setups import metafiles
from sitegen.inputs.x13.setups.metafiles import MetafileLine
from sitegen.inputs.x13.setups.spec_run import SpecRun
from sitegen.inputs.x13.spec_file import MOVED, SpecFile, SpecReader, claimed_files, is_spec


@dataclass
class Specs:
    """All the spec files of a source folder.

    `read` is keyed by the series' `file`. `given` has those keys for each spec and metafile that
    lies directly in the folder. `claimed` are the data files that they name, which are not read as
    series of their own.
    """

    claimed: set[str] = field(default_factory=set)
    read: dict[str, SpecFile] = field(default_factory=dict)
    given: dict[str, list[str]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    guesses: list[Problem] = field(default_factory=list)

    @property
    def remarks(self) -> list[Problem]:
        notices = (Problem(f, text) for f, spec in self.read.items() for text in spec.layer.notices)
        return [*self.guesses, *notices]

    def files_of(self, file: str) -> tuple[str, ...]:
        return self.read[file].files if file in self.read else ()

    def run_of(self, file: str) -> SpecRun | None:
        return self.read[file].run if file in self.read else None

    def aggregates(self, matcher: Matcher) -> Iterator[Layer]:
        """Each composite as an [aggregates.*] table, under the ids that the settings give."""
        for file, spec in self.read.items():
            parts = ({"series": matcher.match(p.series)[0], "weight": w} for p, w in spec.parts)
            if spec.parts:
                name = matcher.match(spec.series)[0]
                yield Layer(file, ("aggregates", name), {"parts": tuple(parts)})


def read_specs(
    folder: SourceFolder,
    names: Sequence[str],
    layers: Layers,
    catalogue: Catalogue,
    stated_spec: Callable[[str], str | None] = lambda name: None,
) -> Specs:
    """Reads those of the files that are specs or metafiles."""
    setup = _SetUp(SpecReader(folder, catalogue, usual_methods(layers, catalogue)), names)
    origins = {name: name for name in filter(is_spec, names)}
    lists = {name: setup.listed(name, ".spc") for name in filter(metafiles.is_metafile, names)}
    for name, listed in lists.items():
        origins |= {spec: name for spec, _ in listed if spec and spec not in origins}
    setup.specs.claimed = claimed_files(folder, origins)
    shared = setup.shared_specs(stated_spec, set(origins))
    bare = {spec for spec in shared.values() if metafiles.lacks_data(folder, spec)}
    own = {spec: origin for spec, origin in origins.items() if spec not in bare}
    totals = [spec for spec in own if setup.has_composite(spec)]
    for spec in (spec for spec in own if spec not in totals):
        setup.add(own[spec], SpecRun(spec))
    stated = {layer.name for layer in layers["aggregates"]}
    for spec in totals:
        setup.add_total(own[spec], spec, _parts(spec, totals, list(own), lists), stated)
    setup.add_data(shared)
    return setup.specs


_Listed = list[tuple[str, MetafileLine]]


def _parts(total: str, totals: list[str], specs: list[str], lists: dict[str, _Listed]) -> list[str]:
    """The specs since the last composite of a metafile; without one, all beside the only total."""
    for listed in ([spec for spec, _ in each] for each in lists.values()):
        if total in listed:
            before = listed[: listed.index(total)]
            since = max((at + 1 for at, spec in enumerate(before) if spec in totals), default=0)
            return before[since:]
    return [spec for spec in specs if spec != total] if len(totals) == 1 else []


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _stem(name: str) -> str:
    return PurePosixPath(_printable(name)).stem


class _SetUp:
    """The reading of a folder's specs, in which a fault costs only the series that it touches."""

    def __init__(self, reader: SpecReader, names: Sequence[str]) -> None:
        self._reader, self._folder, self._names = reader, reader.folder, names
        own = (name for name in names if is_spec(name) or metafiles.is_metafile(name))
        self.specs = Specs(given={name: [] for name in own})

    @contextmanager
    def _reporting(self, file: str, where: str = "") -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Even a bug in sitegen must affect only this file.
            self.specs.problems.append(Problem(_printable(file), where + explain(error)))

    def listed(self, metafile: str, suffix: str = "") -> _Listed:
        """Each line with its file, which is "" if it was not found."""
        lines, found = [], []
        with self._reporting(metafile):
            lines = metafiles.metafile_lines(self._folder.text(metafile))
        for line in lines:
            name, written = "", line.written + suffix * (not is_spec(line.written))
            with self._reporting(metafile, where := f"line {line.number}: {written}: "):
                name = self._folder.locate(written)
            if name and has_moved(written, name):
                text = f"{where}it {MOVED} {name} is read in its place"
                self.specs.guesses.append(Problem(_printable(metafile), text))
            found.append((name, line))
        return found

    def shared_specs(self, stated: Callable[[str], str | None], known: set[str]) -> dict[str, str]:
        """The spec of each data metafile. A data file of a spec may have that suffix too."""
        shared = {}
        for name in self._names:
            if name not in self.specs.claimed and metafiles.is_data_metafile(self._folder, name):
                self.specs.given[name] = []
                with self._reporting(name):
                    shared[name] = metafiles.spec_for(self._folder, name, stated(name), known)
        return shared

    def has_composite(self, spec: str) -> bool:
        with suppress(InputError):
            return bool(SpecRun(spec).blocks(self._folder)["composite"])
        return False

    def add(
        self, origin: str, run: SpecRun, stem: str = "", parts: Sequence[SpecFile] = ()
    ) -> None:
        file = _printable(f"{origin}:{stem}" if run.data else run.spec)
        with self._reporting(file, f"{run.spec}, " * bool(run.data)):
            self.specs.read[file] = self._reader.read(run, file, stem or _stem(run.spec), parts)
            self.specs.given[origin].append(file)

    def add_total(self, origin: str, spec: str, parts: list[str], stated: set[str]) -> None:
        if (id_ := slug(_stem(spec))) in stated:
            text = f"it is left out, since [aggregates.{id_}] states this total"
            self.specs.guesses.append(Problem(_printable(spec), text))
        elif lost := [part for part in parts if _printable(part) not in self.specs.read]:
            text = f"it may need {lost[0] or 'a spec of its metafile'}, which could not be read"
            self.specs.problems.append(Problem(_printable(spec), f"{text}; mend that first"))
        else:
            self.add(origin, SpecRun(spec), parts=[self.specs.read[_printable(p)] for p in parts])

    def add_data(self, shared: dict[str, str]) -> None:
        lists = {name: self.listed(name) for name in shared}
        alone = {name for name in self._names if is_data(name)} - self.specs.claimed
        self.specs.claimed |= {data for listed in lists.values() for data, _ in listed if data}
        self.specs.claimed |= claimed_files(self._folder, shared.values())
        others = alone - self.specs.claimed - self.specs.given.keys()
        taken = {slug(_stem(name)) for name in (*others, *self.specs.read)}
        for name, spec in shared.items():
            for data, line in (each for each in lists[name] if each[0]):
                own = _stem(data)
                # A file that would be a series without the metafile keeps that id.
                stems = (own * (data in alone), line.output, own, f"{_stem(spec)}-{own}")
                last = f"{_stem(name)}-{line.number}-{own}"
                stem = next((each for each in stems if each and slug(each) not in taken), last)
                taken.add(slug(stem))
                self.add(name, SpecRun(spec, data), stem)
