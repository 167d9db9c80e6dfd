"""What a workspace holds: the items of its multi-processings, its variables and its calendars."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from sitegen.core.errors import InputError
from sitegen.core.series import Series
from sitegen.inputs.formats.xml_tree import parse_xml
from sitegen.inputs.jdemetra.saved import values
from sitegen.inputs.jdemetra.saved.calendars import WorkspaceCalendars
from sitegen.inputs.jdemetra.saved.files import WorkspaceFiles
from sitegen.inputs.jdemetra.saved.values import (
    SAVE_AGAIN,
    items_of,
    plain_name,
    saved_series,
    without_paths,
)
from sitegen.inputs.validation import Table

_PROCESSING, _VARIABLES = "Seasonal adjustment@multi-documents", "Utilities@Variables"
_CALENDARS = "Calendars/Calendars.xml"


@dataclass(frozen=True, eq=False)
class ProcessingItem:
    """One series of a multi-processing, as it was saved.

    `names` are those by which other files may know it, its own first. `saved` has its data and its
    specifications, unless there is a `fault`.
    """

    processing: str
    names: tuple[str, ...]
    saved: Table
    domain_specs: Table
    fault: str = ""

    @property
    def name(self) -> str:
        return self.names[0]

    @property
    def comment(self) -> str:
        metadata = self.saved.get("metadata")
        tables = (self.saved, metadata if isinstance(metadata, dict) else {})
        return without_paths(next((str(t["comment"]) for t in tables if t.get("comment")), ""))

    def series(self) -> Series | None:
        if self.fault:
            raise InputError(self.fault)
        element = self.saved.get("ts")
        return saved_series(element if isinstance(element, Element) else None, self.name)


@dataclass
class Workspace:
    """The contents of one workspace. `variables` are keyed as specifications name them."""

    files: WorkspaceFiles
    calendars: WorkspaceCalendars
    items: list[ProcessingItem] = field(default_factory=list)
    variables: dict[str, Element | None] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    _read: dict[str, Series | None] = field(default_factory=dict)

    def variable(self, name: str) -> Series | None:
        """It is read when first used, so that a fault in it costs only the series that use it."""
        if name not in self._read:
            self._read[name] = saved_series(self.variables.get(name), name)
        return self._read[name]


def read_workspace(files: WorkspaceFiles) -> Workspace:
    """Raises InputError at a fault in the index. One in another file costs only that file."""
    index = parse_xml(files.index)
    if index.tag != "demetraGenericWorkspace":
        raise InputError(f"this workspace is older than version 2.2; {SAVE_AGAIN}")
    workspace = Workspace(files, WorkspaceCalendars(files.stem))
    entries = (
        tuple(values.field(entry, key) for key in ("family", "name", "file"))
        for entry in index.iter("item")
    )
    for family, name, file in dict.fromkeys(entries):
        _add(workspace, family, name, file or name)
    with _reported(workspace, _CALENDARS):
        if (data := files.read(_CALENDARS)) is not None:
            workspace.calendars.add(parse_xml(data))
    return workspace


def _add(workspace: Workspace, family: str, name: str, file: str) -> None:
    if family == _PROCESSING:
        with _reported(workspace, path := f"SAProcessing/{file}.xml"):
            workspace.items += _processing(workspace.files, path, without_paths(name))
    elif family == _VARIABLES:
        with _reported(workspace, path := f"Variables/{file}.xml"):
            for variable in workspace.files.xml(path):
                workspace.variables[f"{name}.{variable.get('name')}"] = variable.find("tsdata")
    elif "@documents" in family:
        advice = "add its series to a multi-processing"
        workspace.remarks.append(f"the single document {values.quoted(name)} is left out; {advice}")


@contextmanager
def _reported(workspace: Workspace, path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        workspace.problems.append(without_paths(f"{workspace.files.stem}/{path}: {error}"))


def _processing(files: WorkspaceFiles, path: str, name: str) -> list[ProcessingItem]:
    items: list[ProcessingItem] = []
    domain_specs: Table = {}

    def consume(element: Element, above: Sequence[Element]) -> bool:
        if len(above) != 1 or (subset := element.find("subset")) is None:
            return False
        if (key := element.get("name", "")) == "domainspecs":
            domain_specs.update(items_of(subset))
        elif key != "metadata":
            items.append(_item(name, key, subset, domain_specs))
        return True

    if files.xml(path, consume).tag != "informationSet":
        raise InputError(f"this is no multi-processing of version 2 or 3; {SAVE_AGAIN}")
    return items


def _item(processing: str, key: str, subset: Element, domain_specs: Table) -> ProcessingItem:
    series = subset.find("item/ts")
    written = (
        subset.findtext("item[@name='name']/string"),
        series is not None and series.get("name"),
    )
    texts = [plain_name(text) for text in written if text]
    # A name may have its sheet's on a line above it.
    lines = [text.rpartition("\n")[2] for text in texts]
    names = tuple(dict.fromkeys(" ".join(text.split()) for text in (*texts, *lines) if text))
    try:
        return ProcessingItem(processing, names or (key,), items_of(subset), domain_specs)
    except InputError as error:
        return ProcessingItem(processing, names or (key,), {}, domain_specs, str(error))
