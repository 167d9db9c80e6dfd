"""One spec file, to its series and its layer of settings."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sitegen.core.errors import InputError
from sitegen.core.series import Series
from sitegen.inputs.config import Catalogue, check_settings
from sitegen.inputs.ids import slug
from sitegen.inputs.layers import Layer
from sitegen.inputs.spec import adjustment, model
from sitegen.inputs.spec.data import Loader
from sitegen.inputs.spec.draft import Draft
from sitegen.inputs.spec.leftovers import name_leftovers
from sitegen.inputs.spec.regression import translate_regression
from sitegen.inputs.spec.sources import Folder
from sitegen.inputs.spec.syntax import file_names, parse


@dataclass(frozen=True)
class SpecFile:
    """`files` are the spec and the data files that it was read from, as paths from the folder.

    `columns` are the values of its own regressors.
    """

    series: Series
    layer: Layer
    files: tuple[str, ...]
    columns: tuple[Series, ...]


def is_spec(name: str) -> bool:
    return name.lower().endswith(".spc")


def claimed_files(folder: Folder, specs: Iterable[str]) -> set[str]:
    """The files that these specs name. A spec's faults are reported when it is read."""
    claimed = set()
    for spec in specs:
        with suppress(InputError):
            for written in file_names(folder.text(spec)):
                with suppress(InputError, OSError):
                    claimed.add(folder.locate(written))
    return {name for name in claimed if not is_spec(name)}


def read_spec(folder: Folder, name: str, catalogue: Catalogue, methods: Sequence[str]) -> SpecFile:
    """The spec's own method is put before `methods`. Raises InputError at the first fault."""
    file = name.encode(errors="replace").decode()
    blocks, loader, stem = parse(folder.text(name)), Loader(folder), Path(file).stem
    if blocks["composite"]:
        raise blocks["composite"].error("cannot be read; state the total under [aggregates]")
    if not blocks["series"]:
        raise InputError(
            'it has no series{}; add one, such as series{file="sales.dat" start=1990.1}'
        )
    draft = Draft(blocks, loader.series(blocks["series"], slug(stem), stem, file))
    draft.set("methods", (adjustment.primary_method(draft), *methods))
    _translate(draft, loader)
    if faults := check_settings(draft.values, catalogue)[1]:
        raise draft.error(faults[0])
    layer = Layer(file, (), draft.values, draft.notices)
    return SpecFile(
        draft.series, layer, (*dict.fromkeys((name, *loader.files)),), (*draft.columns,)
    )


def _translate(draft: Draft, loader: Loader) -> None:
    if (title := draft.take("series", "title")) and title.text():
        draft.set("title", " ".join(title.text().split()))
    if span := draft.take("series", "span"):
        draft.set("span", span.span(draft.series.end), span)
    has_transform = model.translate_transform(draft)
    model.translate_model(draft)
    translate_regression(draft, loader)
    model.translate_outliers(draft)
    adjustment.translate_x11(draft, has_transform)
    adjustment.translate_force(draft)
    adjustment.translate_spans(draft)
    name_leftovers(draft)
