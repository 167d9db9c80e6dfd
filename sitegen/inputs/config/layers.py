"""Read sitegen.toml and the command line as layers of settings, where later layers win."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sitegen.core.errors import InputError, Problem
from sitegen.inputs.characters import toml_fault
from sitegen.inputs.formats.decoding import read_text
from sitegen.inputs.toml_text import heading
from sitegen.inputs.validation import Fault, Key, Table, plain, shown, suggest

CONFIG_FILE = "sitegen.toml"

# The tables of the file. A plain one is a layer; each table within a named one is a layer.
_PLAIN = ("site", "defaults")
_NAMED = ("series", "files", "variants", "aggregates", "calendars")


@dataclass(frozen=True, eq=False)
class Layer:
    """The settings from one place: a table of a file, or a command-line option.

    `table` is the heading that holds them. `notices` name what was asked for there that no setting
    can express.
    """

    file: str
    table: tuple[str, ...]
    values: Table
    notices: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.table[-1]

    @property
    def is_glob(self) -> bool:
        return bool(set(self.name) & set("*?["))

    def problem(self, fault: Fault) -> Problem:
        if self.file != CONFIG_FILE:
            return Problem(self.file, str(fault.under(*self.table)))
        return Problem(self.file, f"{heading(*self.table)} {fault}")

    def sets(self, key: Key) -> bool:
        value: object = self.values
        for step in key:
            if not isinstance(value, dict):
                break
            if step not in value:
                return False
            value = value[step]
        return True


@dataclass
class Layers:
    """All the layers of a project, by kind of table, lowest priority first.

    The command line's layers have the kind "overrides".
    """

    by_kind: dict[str, list[Layer]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def __getitem__(self, kind: str) -> list[Layer]:
        return self.by_kind.setdefault(kind, [])


def merge(tables: Iterable[Table]) -> Table:
    """Merge tables so that later ones win. Nested tables merge by key; lists are replaced."""
    merged: Table = {}
    for table in tables:
        for key, value in table.items():
            both = isinstance(value, dict) and isinstance(merged.get(key), dict)
            merged[key] = merge([merged[key], value]) if both else value
    return merged


def gather(path: Path | None, overrides: Sequence[str], methods: Sequence[str] | None) -> Layers:
    layers = Layers()
    if path is not None:
        _add_file(layers, path)
    for text in overrides:
        _add_override(layers, text)
    if methods is not None:
        layers["overrides"].append(Layer("--methods", (), {"methods": tuple(methods)}))
    return layers


def _add_file(layers: Layers, path: Path) -> None:
    try:
        document = plain(tomllib.loads(text := read_text(path)))
    except InputError as error:
        layers.problems.append(Problem(CONFIG_FILE, str(error)))
    except tomllib.TOMLDecodeError as error:
        advice = 'write key = value, with text and globs in quotes: [series."us-*"]'
        layers.problems.append(Problem(CONFIG_FILE, toml_fault(text, error, advice)))
    else:
        for kind, values in document.items():
            _add_table(layers, (kind,), values)


def _add_table(layers: Layers, table: tuple[str, ...], values: object) -> None:
    if not isinstance(values, dict):
        advice = "keys belong under a heading such as [site], [defaults] or [series.uk-gas]"
        message = f"{'.'.join(table)}: found {shown(values)} where a table must be; {advice}"
        layers.problems.append(Problem(CONFIG_FILE, message))
    elif len(table) > 1 or table[0] in _PLAIN:
        layers[table[0]].append(Layer(CONFIG_FILE, table, values))
    elif table[0] in _NAMED:
        for name, inner in values.items():
            _add_table(layers, (*table, name), inner)
    else:
        advice = suggest(table[0], (*_PLAIN, *_NAMED), "tables")
        message = f"{heading(*table)} there is no such table; {advice}"
        layers.problems.append(Problem(CONFIG_FILE, message))


def _add_override(layers: Layers, text: str) -> None:
    key, equals, written = text.partition("=")
    *path, last = steps = [step.strip() for step in key.split(".")]
    if not equals or not all(steps):
        message = f"found {shown(text)}; write KEY=VALUE, such as transform=log"
        layers.problems.append(Problem("--set", message))
        return
    values = {last: _toml_or_text(written)}
    table = tuple(path[:1]) if path[:1] in (["site"], ["files"]) else ()
    table = tuple(path[:2]) if path[:1] == ["variants"] and path[1:] else table
    for step in reversed(path[len(table) :]):
        values = {step: values}
    if table[1:]:  # A variant is one layer, wherever its keys come from.
        earlier = [layer for layer in layers["variants"] if layer.table == table]
        values = merge([*(layer.values for layer in earlier), values])
        layers.by_kind["variants"] = [x for x in layers["variants"] if x not in earlier]
    layers[table[0] if table else "overrides"].append(Layer("--set", table, values))


def _toml_or_text(written: str) -> object:
    try:
        document = tomllib.loads(f"value = {written}")
    except tomllib.TOMLDecodeError:
        return written.strip()
    return plain(document["value"]) if len(document) == 1 else written
