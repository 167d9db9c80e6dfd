"""Read one spec file into its series and its layer of settings."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sitegen.core.errors import InputError
from sitegen.core.series import Series
from sitegen.inputs.config.layers import Layer
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.ids import slug
from sitegen.inputs.x13 import adjustment_blocks, model_blocks
from sitegen.inputs.x13.data_blocks import DataLoader
from sitegen.inputs.x13.named_files import SourceFolder
from sitegen.inputs.x13.regression_block import translate_regression
from sitegen.inputs.x13.syntax import file_names, parse
from sitegen.inputs.x13.translation import Translation
from sitegen.inputs.x13.untranslated import report_untranslated


@dataclass(frozen=True)
class SpecFile:
    """The series and settings read from one spec file.

    `files` are the spec and the data files that it was read from, as paths from the folder.
    `columns` are the values of its own regressors.
    """

    series: Series
    layer: Layer
    files: tuple[str, ...]
    columns: tuple[Series, ...]


def is_spec(name: str) -> bool:
    return name.lower().endswith(".spc")


def claimed_files(folder: SourceFolder, specs: Iterable[str]) -> set[str]:
    """The files that these specs name. A spec's faults are reported when it is read."""
    claimed = set()
    for spec in specs:
        with suppress(InputError):
            for written in file_names(folder.text(spec)):
                with suppress(InputError, OSError):
                    claimed.add(folder.locate(written))
    return {name for name in claimed if not is_spec(name)}


def read_spec(
    folder: SourceFolder, name: str, catalogue: Catalogue, methods: Sequence[str]
) -> SpecFile:
    """Read a spec, putting its own method before `methods`. Raises InputError at any fault."""
    file = name.encode(errors="replace").decode()
    blocks, loader, stem = parse(folder.text(name)), DataLoader(folder), Path(file).stem
    if blocks["composite"]:
        raise blocks["composite"].error("cannot be read; state the total under [aggregates]")
    if not blocks["series"]:
        raise InputError(
            'it has no series{}; add one, such as series{file="sales.dat" start=1990.1}'
        )
    translation = Translation(blocks, loader.series(blocks["series"], slug(stem), stem, file))
    translation.set("methods", (adjustment_blocks.primary_method(translation), *methods))
    _translate(translation, loader)
    if faults := check_settings(translation.values, catalogue)[1]:
        raise translation.error(faults[0])
    layer = Layer(file, (), translation.values, translation.notices)
    return SpecFile(
        translation.series, layer, (*dict.fromkeys((name, *loader.files)),), (*translation.columns,)
    )


def _translate(translation: Translation, loader: DataLoader) -> None:
    if (title := translation.take("series", "title")) and title.text():
        translation.set("title", " ".join(title.text().split()))
    if span := translation.take("series", "span"):
        translation.set("span", span.span(translation.series.end), span)
    has_transform = model_blocks.translate_transform(translation)
    model_blocks.translate_model(translation)
    translate_regression(translation, loader)
    model_blocks.translate_outliers(translation)
    adjustment_blocks.translate_x11(translation, has_transform)
    adjustment_blocks.translate_force(translation)
    adjustment_blocks.translate_spans(translation)
    report_untranslated(translation)
