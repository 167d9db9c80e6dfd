"""Which tables apply to a file or a series, and the id that they give a series."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from sitegen.core.errors import Problem
from sitegen.core.series import Series
from sitegen.inputs.characters import composed
from sitegen.inputs.config.layers import CONFIG_FILE, Layer, Layers
from sitegen.inputs.toml_text import heading
from sitegen.inputs.validation import suggest


def qualified(series: Series) -> str:
    """The name `file:id`, which tells apart series with the same id in different files."""
    return f"{series.file}:{series.id}"


def file_layers(layers: Layers, name: str) -> list[Layer]:
    """A file's layers, lowest priority first: globs, the exact name, the command line."""
    tables = [layer for layer in layers["files"] if layer.file == CONFIG_FILE]
    name = composed(name)
    globs = [layer for layer in tables if layer.is_glob and fnmatchcase(name, composed(layer.name))]
    exact = [layer for layer in tables if composed(layer.name) == name]
    return globs + exact + [layer for layer in layers["files"] if layer.file != CONFIG_FILE]


def unmatched_files(layers: Layers, names: Sequence[str]) -> Iterator[Problem]:
    used = {layer for name in names for layer in file_layers(layers, name)}
    for layer in layers["files"]:
        if layer not in used:
            advice = suggest(layer.name, names, "files")
            yield Problem(layer.file, f"{heading(*layer.table)} matches no data file; {advice}")


class Matcher:
    """A lookup of each series' layers, which remembers the layers that were used."""

    def __init__(self, layers: Layers) -> None:
        self._layers = layers
        self._named = {composed(layer.name): layer for layer in layers["series"]}
        self._globs = [layer for layer in layers["series"] if layer.is_glob]
        self._specs = {(layer.file, *layer.table): [layer] for layer in layers["specs"]}
        self._used: set[Layer] = set()

    def match(self, series: Series) -> tuple[str, list[Layer]]:
        """The series' final id, and its layers, lowest priority first."""
        renaming = [layer for layer in self._stack(series, series.id) if "id" in layer.values]
        id_ = str(renaming[-1].values["id"]) if renaming else series.id
        stack = [layer for layer in self._stack(series, id_) if layer.values.get("id", id_) == id_]
        if renaming and renaming[-1] not in stack:
            stack.insert(len(stack) - len(self._layers["overrides"]), renaming[-1])
        self._used.update(stack, renaming)
        return id_, stack

    def _stack(self, series: Series, id_: str) -> list[Layer]:
        globs = [layer for layer in self._globs if fnmatchcase(id_, layer.name)]
        names = (id_, composed(qualified(series)))
        exact = [self._named[name] for name in names if name in self._named]
        spec = self._specs.get((series.file,)) or self._specs.get((series.file, series.id), [])
        return [*self._layers["defaults"], *spec, *globs, *exact, *self._layers["overrides"]]

    def unmatched(self, ids: Sequence[str]) -> Iterator[Problem]:
        """The tables that no call of `match` has used."""
        for layer in self._layers["series"]:
            if layer not in self._used:
                advice = suggest(layer.name, ids, "ids")
                yield Problem(layer.file, f"{heading(*layer.table)} matches no series; {advice}")
