"""Link each series to its variants, its published adjustment and its parts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sitegen.core.config.frozen import FrozenSeries
from sitegen.core.config.job_inputs import (
    INDIRECT,
    PUBLISHED,
    Aggregate,
    AggregatePart,
    ConfiguredSeries,
    JobInputs,
    Variant,
)
from sitegen.core.config.settings import Settings
from sitegen.core.errors import Problem
from sitegen.core.series import Series
from sitegen.inputs.config.afresh import automatic_choices
from sitegen.inputs.config.aggregates import AggregateFormula
from sitegen.inputs.config.layers import CONFIG_FILE, Layer, Layers, merge
from sitegen.inputs.config.settings import Catalogue
from sitegen.inputs.config.variants import changes_of, differences, is_afresh
from sitegen.inputs.validation import Fault, suggest

# What series with the same layers have in common: their settings, variants and stated keys.
_Shared = tuple[Settings, tuple[Variant, ...], Mapping[str, object]]


@dataclass(frozen=True)
class Linker:
    """A builder of ConfiguredSeries that resolves the references between series.

    `make_settings` turns a stack of layers into Settings, or logs its faults and returns None.
    `complete` says that every file was read, so that an unknown id is the configuration's fault.
    `published` has the adjusted series that came with a file, by that file and their ids.
    """

    stacks: Mapping[str, tuple[Series, list[Layer]]]
    formulas: Sequence[tuple[Layer, AggregateFormula]]
    layers: Layers
    catalogue: Catalogue
    make_settings: Callable[[list[Layer]], Settings | None]
    complete: bool
    faults: list[Problem]
    frozen: Mapping[str, FrozenSeries]
    published: Mapping[tuple[str, str], Series]
    _shared: dict[object, _Shared | None] = field(default_factory=dict, init=False)

    def configured_series(self) -> list[ConfiguredSeries]:
        """The series to adjust. One that is another's published adjustment is not among them."""
        formulas = {layer.name: formula for layer, formula in self.formulas}
        made: dict[str, ConfiguredSeries] = {}
        for id_ in (*(id_ for id_ in self.stacks if id_ not in formulas), *formulas):
            if id_ in self.stacks and (
                configured := self._configured(id_, formulas.get(id_), made)
            ):
                made[id_] = configured
        paired = {
            each.job_inputs.published.id for each in made.values() if each.job_inputs.published
        }
        return [made[id_] for id_ in self.stacks if id_ in made and id_ not in paired]

    def _configured(
        self, id_: str, formula: AggregateFormula | None, made: dict[str, ConfiguredSeries]
    ) -> ConfiguredSeries | None:
        series, stack = self.stacks[id_]
        if (key := (*stack, formula is not None)) not in self._shared:
            self._shared[key] = self._of_layers(stack, formula is not None)
        if (shared := self._shared[key]) is None:
            return None
        settings, variants, stated = shared
        aggregate = None
        if formula is not None:
            parts = tuple(
                AggregatePart(t.series, t.weight, t.lag, made.get(t.series)) for t in formula.parts
            )
            # A composite spec's total is formed too, and its table comes from the series' file.
            formed = series.file in (CONFIG_FILE, *(layer.file for layer, _ in self.formulas))
            aggregate = Aggregate(parts, formed, formula.rake)
        published = self._published(series, settings, stack)
        job_inputs = JobInputs(variants, published, aggregate, self.frozen.get(id_), stated)
        return ConfiguredSeries(series, _described(settings, series, stated), job_inputs)

    def _of_layers(self, stack: list[Layer], is_aggregate: bool) -> _Shared | None:
        if (settings := self.make_settings(stack)) is None:
            return None
        afresh = (layer.name for layer in self.layers["variants"] if is_afresh(layer))
        added = (PUBLISHED,) * bool(settings.published) + (INDIRECT,) * is_aggregate
        methods = tuple(dict.fromkeys((*settings.methods, *afresh, *added)))
        settings = settings.model_copy(update={"methods": methods})
        return settings, self._variants(settings, stack), merge(layer.values for layer in stack)

    def _variants(self, settings: Settings, stack: list[Layer]) -> tuple[Variant, ...]:
        """The series' variants. Their keys define them, so they override even the command line."""
        variants = []
        for layer in self.layers["variants"]:
            changes = changes_of(layer)
            if is_afresh(layer):
                changes = replace(
                    layer, values=merge([automatic_choices(settings), changes.values])
                )
            if layer.name in settings.methods and (own := self.make_settings([*stack, changes])):
                found = differences(changes.values, settings, own, self.catalogue)
                plain = (name for name in settings.methods if name in self.catalogue.methods)
                method = str(layer.values.get("method") or next(plain, self.catalogue.default[0]))
                variants.append(Variant(layer.name, method, own, found, layer.values))
        return tuple(variants)

    def _published(self, series: Series, settings: Settings, stack: list[Layer]) -> Series | None:
        if settings.published is None:
            return None
        name, fault = settings.published.series, ""
        other = self.stacks[name][0] if name in self.stacks else None
        other = self.published.get((series.file, name), other)
        if other is None and self.complete:
            fault = f"there is no series {name}; {suggest(name, list(self.stacks), 'ids')}"
        elif other is series:
            fault = f"{name} would be its own adjustment; set this under the unadjusted series' id"
        elif other is not None and other.frequency != series.frequency:
            fault = f"{name} and {series.id} differ in frequency; pair series of one frequency"
        if fault:
            layer = next(layer for layer in reversed(stack) if "published" in layer.values)
            self.faults.append(layer.problem(Fault(("published",), fault)))
        return other


def _described(settings: Settings, series: Series, stated: Mapping[str, object]) -> Settings:
    """The settings with the file's title and units, where the configuration states none."""
    found = {"title": series.title, "units": series.units}
    found = {key: value for key, value in found.items() if value and key not in stated}
    return settings.model_copy(update=found) if found else settings
