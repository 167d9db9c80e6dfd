"""Read one spec file into its series and its layer of settings."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.config.layers import Layer
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.ids import slug
from sitegen.inputs.x13.blocks import adjustment, model
from sitegen.inputs.x13.blocks.prior_factors import translate_priors
from sitegen.inputs.x13.blocks.regression import translate_regression
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.blocks.untranslated import report_untranslated
from sitegen.inputs.x13.blocks.x11_regression import translate_x11_regression
from sitegen.inputs.x13.data.loader import DataLoader
from sitegen.inputs.x13.language.arguments import SpecBlock, brief
from sitegen.inputs.x13.language.named_files import SourceFolder
from sitegen.inputs.x13.language.syntax import file_names
from sitegen.inputs.x13.setups import composite
from sitegen.inputs.x13.setups.spec_run import SpecRun


@dataclass(frozen=True)
class SpecFile:
    """The series and settings read from one spec file.

    `files` are the spec and the data files that it was read from, as paths from the folder.
    `columns` are the values of its own regressors and prior factors. `part` is the series on its
    span, `weight` its weight in a composite, and `operation` how it joins that. `parts` are those
    of its own composite, if that is a sum.
    `moved` is the series' data file, if that was not where the spec says.
    """

    series: Series
    layer: Layer
    files: tuple[str, ...]
    columns: tuple[Series, ...]
    run: SpecRun
    part: Series
    weight: float | InputError = 0.0
    parts: tuple[tuple["SpecFile", float], ...] = ()
    moved: str = ""
    operation: str = "add"


MOVED, END_GAPS = "is not here, so", "missing values at the ends"
_MOST_EXTENDED = 120


def is_spec(name: str) -> bool:
    return name.lower().endswith(".spc")


def claimed_files(folder: SourceFolder, specs: Iterable[str]) -> set[str]:
    """The files that these specs name. A spec's faults are reported when it is read."""
    claimed = set()
    for spec in specs:
        with suppress(InputError):
            for written in file_names(folder.text(spec)):
                with suppress(InputError, OSError):
                    claimed.add(folder.for_spec(spec).locate(written))
    return {name for name in claimed if not is_spec(name)}


@dataclass(frozen=True)
class SpecReader:
    """A reader of the folder's specs. Each puts its own method before `methods`."""

    folder: SourceFolder
    catalogue: Catalogue
    methods: Sequence[str]

    def read(self, run: SpecRun, file: str, stem: str, parts: Sequence[SpecFile] = ()) -> SpecFile:
        """The series gets this `file`, and its id from `stem`. Raises InputError at any fault."""
        blocks, loader = run.blocks(self.folder), DataLoader(self.folder.for_spec(run.spec))
        weighted = tuple(_weighted(parts)) if blocks["composite"] else ()
        translation = Translation(blocks, _series(blocks, loader, file, stem, weighted))
        translation.set("methods", (adjustment.primary_method(translation), *self.methods))
        operation = composite.part_operation(blocks["series"])
        weight = composite.part_weight(blocks["series"])
        if not (is_sum := all(part.operation == "add" for part, _ in weighted)):
            translation.note(blocks["series"].line, composite.ONLY_DIRECT)
        _translate(translation, loader)
        if faults := check_settings(translation.values, self.catalogue)[1]:
            raise translation.error(faults[0])
        return SpecFile(
            translation.series,
            Layer(file, (), translation.values, translation.notices),
            (*dict.fromkeys((run.spec, *loader.files)),),
            (*translation.columns,),
            replace(run, parts=tuple(part.run for part, _ in weighted)),
            composite.on_span(translation),
            weight,
            weighted if is_sum else (),
            next((name for file, name in loader.moved if file.block == "series"), ""),
            operation,
        )


def _weighted(parts: Sequence[SpecFile]) -> Iterator[tuple[SpecFile, float]]:
    for part in parts:
        if isinstance(part.weight, InputError):
            raise InputError(f"its part {part.series.file}: {part.weight}")
        if part.weight:
            yield part, part.weight


def _series(
    blocks: dict[str, SpecBlock],
    loader: DataLoader,
    file: str,
    stem: str,
    parts: Sequence[tuple[SpecFile, float]],
) -> Series:
    if not (block := blocks["composite"]):
        if not blocks["series"]:
            raise InputError(
                'it has no series{}; add one, such as series{file="sales.dat" start=1990.1}'
            )
        return loader.series(blocks["series"], slug(stem), stem, file)
    if blocks["series"]:
        raise block.error("cannot stand beside series{}; keep one of them")
    terms, operations = [(p.part, weight) for p, weight in parts], [p.operation for p, _ in parts]
    total = composite.total_of(block, slug(stem), terms, operations)
    # Its other arguments mean what they do in series{}.
    blocks["series"], blocks["composite"] = block, SpecBlock("composite")
    name = block.take("name")
    return replace(total, name=(name and name.text()) or stem, file=file)


def _end_gaps(translation: Translation, extent: tuple[Period, Period]) -> None:
    """The Census program estimates missing values at the ends, as backcasts and forecasts do."""
    values, series = translation.values, composite.on_span(translation)
    first, last = (
        Period.parse(end) if end else own for end, own in zip(values["span"], extent, strict=True)
    )
    before, after = series.start - max(first, extent[0]), min(last, extent[1]) - series.end
    if not len(series) or not (before or after):
        return
    ahead = series.frequency if values["forecasts"] == "auto" else values["forecasts"]
    translation.set("missing_ends", (min(before, _MOST_EXTENDED), min(after, _MOST_EXTENDED)))
    translation.set("backcasts", min(values["backcasts"] + before, _MOST_EXTENDED))
    translation.set(
        "forecasts", min(ahead + after, _MOST_EXTENDED) if after else values["forecasts"]
    )
    translation.note(
        translation.blocks["series"].line,
        f"{END_GAPS} ({before} before {series.start}, {after} after {series.end}) get no adjusted "
        "value; they are estimated as in X-13, and count as data. Beside force, modelspan or an "
        "automatic choice the two can still differ, so leave them out with span",
    )


def _translate(translation: Translation, loader: DataLoader) -> None:
    if (title := translation.take("series", "title")) and title.text():
        translation.set("title", " ".join(title.text().split()))
    if span := translation.take("series", "span"):
        translation.set("span", span.span(translation.series.end), span)
    has_transform = model.translate_transform(translation)
    model.translate_model(translation)
    translate_regression(translation, loader)
    model.translate_model_choice(translation, loader)
    model.translate_outliers(translation)
    adjustment.translate_x11(translation, has_transform)
    translate_priors(translation, loader)
    translate_x11_regression(translation)
    adjustment.translate_force(translation)
    adjustment.translate_spans(translation)
    if loader.extent:
        _end_gaps(translation, loader.extent)
    for file, name in loader.moved:
        translation.note(file.line, f"{brief(file.text())} {MOVED} {name} is read in its place")
    model.note_additive_leap_years(translation)
    report_untranslated(translation)
