"""The workspaces of a source, read into series and their layers of settings."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from sitegen.core.errors import InputError, Problem, explain
from sitegen.core.series import Series
from sitegen.inputs.config.layers import Layer
from sitegen.inputs.config.matching import Matcher
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.file_settings import FileSettings, listed
from sitegen.inputs.ids import slug
from sitegen.inputs.jdemetra.items.translation import RegressorColumns, SpecificationTranslation
from sitegen.inputs.jdemetra.saved.contents import ProcessingItem, Workspace, read_workspace
from sitegen.inputs.jdemetra.saved.files import workspaces_in
from sitegen.inputs.jdemetra.saved.new_values import NewValues, updated
from sitegen.inputs.jdemetra.saved.results import CruncherResults
from sitegen.inputs.jdemetra.saved.specification import chosen_specification
from sitegen.inputs.jdemetra.settings import translate
from sitegen.inputs.tables.raw_table import some

_MARKUP = re.compile(r"[\\`*_\[\]]|^[#>]", re.MULTILINE)


@dataclass
class Workspaces:
    """All that the workspaces of a source give.

    `series` and `columns`, the regressors, are keyed by file. `published` is keyed by file and id.
    `claimed` are the files of newer values, which are not read as series of their own.
    """

    series: dict[str, list[Series]] = field(default_factory=dict)
    columns: dict[str, list[Series]] = field(default_factory=dict)
    layers: list[Layer] = field(default_factory=list)
    calendars: list[Layer] = field(default_factory=list)
    comments: dict[Series, str] = field(default_factory=dict)
    published: dict[tuple[str, str], Series] = field(default_factory=dict)
    claimed: set[str] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)

    def notes_by_id(self, matcher: Matcher) -> dict[str, str]:
        """Each comment as Markdown that shows it as it was typed, under the series' final id."""
        return {
            matcher.match(series)[0]: _MARKUP.sub(r"\\\g<0>", text).replace("\n", "  \n") + "\n\n"
            for series, text in self.comments.items()
            if text
        }


@dataclass(frozen=True)
class WorkspaceReader:
    """A reader of workspaces. `methods` follow each series' own, and `read` reads a data file."""

    catalogue: Catalogue
    methods: Sequence[str]
    file_settings: Callable[[str], FileSettings]
    read: Callable[[str], list[Series]]

    def read_all(self, paths: Sequence[Path]) -> Workspaces:
        found = Workspaces()
        for path in paths:
            file = path.name.encode(errors="replace").decode()
            found.series[file] = []
            try:
                _FileReading(self, file, self.file_settings(file), found).read(path)
            except Exception as error:  # Even a bug in sitegen must affect only this file.
                found.problems.append(Problem(file, explain(error)))
        return found


class _FileReading:
    """The reading of one index or zip, which adds to `found`."""

    def __init__(
        self, reader: WorkspaceReader, file: str, stated: FileSettings, found: Workspaces
    ) -> None:
        self._reader, self._file, self._stated, self._found = reader, file, stated, found
        self._columns = RegressorColumns()
        self._results: dict[tuple[int, str], CruncherResults] = {}
        self._new: list[NewValues] = []
        self._noticed: dict[str, list[str]] = defaultdict(list)

    def read(self, path: Path) -> None:
        names = [str(name).removeprefix("./") for name in listed(self._stated.new_values)]
        self._found.claimed.update(names)
        self._new = [self._new_values(name) for name in names]
        workspaces = [read_workspace(files) for files in workspaces_in(path)]
        items = [(workspace, item) for workspace in workspaces for item in workspace.items]
        groups = [
            f"{workspace.files.stem}: " * (len(workspaces) > 1) + item.processing
            for workspace, item in items
        ]
        ids = _ids([item.name for _, item in items], groups)
        for (workspace, item), group, id_ in zip(items, groups, ids, strict=True):
            try:
                self._add(workspace, item, group, id_)
            except Exception as error:  # Likewise for one series.
                self._problem(f"{group}, {item.name}: {explain(error)}")
        self._finish(workspaces)

    def _new_values(self, name: str) -> NewValues:
        try:
            return NewValues(name, self._reader.read(name))
        except InputError as error:
            raise InputError(f"new_values: {name}: {error}") from None

    def _problem(self, text: str) -> None:
        self._found.problems.append(Problem(self._file, text))

    def _finish(self, workspaces: list[Workspace]) -> None:
        found, remarks = self._found, [text for each in workspaces for text in each.remarks]
        found.columns[self._file] = self._columns.all
        for workspace in workspaces:
            found.problems += (Problem(self._file, text) for text in workspace.problems)
            tables = workspace.calendars.tables.items()
            found.calendars += (Layer(self._file, ("calendars", name), t) for name, t in tables)
        if not any(each.items or each.problems for each in workspaces):
            self._problem("the workspace has no series; add some to a multi-processing, and save")
        remarks += (f"{some(ids)}: {text}" for text, ids in self._noticed.items())
        if workspaces and (strays := workspaces[0].files.strays):
            remarks.append(f"left out: {some(strays)}; put data files beside the zip, not in it")
        for new in self._new:
            if unused := [series.name for series in new.unused]:
                remarks.append(f"{new.file} has {some(unused)}, which the workspace lacks")
        found.remarks += (Problem(self._file, text) for text in remarks)

    def _add(self, workspace: Workspace, item: ProcessingItem, group: str, id_: str) -> None:
        saved, notices = item.series(), list[str]()
        series = replace(self._with_new_values(item, saved, id_, notices), id=id_, file=self._file)
        translation = self._translated(workspace, item, series, notices)
        translation.set("group", group)
        if faults := check_settings(translation.values, self._reader.catalogue)[1]:
            raise InputError(f"as sitegen's setting {faults[0]}")
        self._add_published(translation, item, saved)
        notices = list(dict.fromkeys(notices))
        self._found.series[self._file].append(series)
        self._found.layers.append(Layer(self._file, (id_,), translation.values, tuple(notices)))
        self._found.comments[series] = item.comment
        for text in notices:
            self._noticed[text].append(id_)

    def _with_new_values(
        self, item: ProcessingItem, series: Series | None, id_: str, notices: list[str]
    ) -> Series:
        found = [new for file in self._new if (new := file.find((id_, *item.names)))]
        for new in found:
            series, change = updated(series, new)
            notices += [change] * bool(change)
        if series is None:
            raise InputError(
                "no data are saved with it, and links to data files are never followed; save the "
                "workspace with its data, or name a data file in the file setting new_values"
            )
        if self._new and not found:
            notices.append(f"the series is not in {' or '.join(new.file for new in self._new)}")
        return replace(series, name=item.name)

    def _translated(
        self, workspace: Workspace, item: ProcessingItem, series: Series, notices: list[str]
    ) -> SpecificationTranslation:
        wanted = self._stated.specification or "point"
        kind, spec = chosen_specification(item, wanted)
        if wanted == "point" != kind:
            notices.append(f"no point specification is saved, so the {kind} specification is used")
        translation = SpecificationTranslation(
            spec=spec,
            series=series,
            workspace=workspace,
            columns=self._columns,
            holds_saved=kind == "point" and self._stated.coefficients == "saved",
            notices=notices,
        )
        translation.set("methods", (translate(translation), *self._reader.methods))
        return translation

    def _add_published(
        self, translation: SpecificationTranslation, item: ProcessingItem, saved: Series | None
    ) -> None:
        files, used = translation.workspace.files, translation.within("span")
        if (key := (id(files), item.processing)) not in self._results:
            self._results[key] = CruncherResults(files, item.processing, self._stated.encoding)
        try:
            then = (saved and saved.window(used.start, used.end)) or used
            adjusted = self._results[key].adjusted(item, then, used)
        except InputError as error:
            translation.notices.append(f"series_sa.csv is not shown as published: {error}")
            return
        if adjusted is not None:
            id_ = slug(f"{used.id} published")
            self._found.published[self._file, id_] = replace(adjusted, id=id_, file=self._file)
            translation.set("published", {"series": id_, "scale": 1.0})


def _ids(names: list[str], groups: list[str]) -> Iterator[str]:
    """A name that several processings have gets each one's before it, whatever their order."""
    homes = Counter(name for name, _ in set(zip(map(slug, names), groups, strict=True)))
    uses = Counter[str]()
    for name, group in zip(names, groups, strict=True):
        id_ = slug(f"{group} {name}" if homes[slug(name)] > 1 else name)
        uses[id_] += 1
        yield id_ if uses[id_] == 1 else slug(f"{id_} item {uses[id_]}")
