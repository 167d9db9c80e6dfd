"""The [variants.*] tables: named methods with some settings changed."""

from collections.abc import Iterator
from dataclasses import replace

from sitegen.core.config.job_inputs import INDIRECT, PUBLISHED, SettingDifference
from sitegen.core.config.settings import Settings
from sitegen.core.errors import Problem
from sitegen.inputs import toml_text
from sitegen.inputs.config.layers import Layer, Layers
from sitegen.inputs.config.settings import ALL, Catalogue, check_settings
from sitegen.inputs.ids import slug
from sitegen.inputs.validation import Fault, Table, shown, suggest

# These keys describe the series rather than an adjustment, so a variant cannot set them.
_OF_THE_SERIES = (
    "id",
    "title",
    "units",
    "group",
    "source",
    "methods",
    "published",
    "signoff",
    "books",
    "revise",
)
_OWN_KEYS = ("method", "afresh")
_PAGES = ("changes", "results", "data", "figures")


def with_names(catalogue: Catalogue, layers: Layers) -> Catalogue:
    """The catalogue, extended with the variants' names, "published" and "indirect"."""
    named = (layer.name for layer in layers["variants"])
    return replace(catalogue, others=(*named, PUBLISHED, INDIRECT))


def is_afresh(layer: Layer) -> bool:
    return layer.values.get("afresh") is True


def changes_of(layer: Layer) -> Layer:
    return replace(layer, values={k: v for k, v in layer.values.items() if k not in _OWN_KEYS})


def variant_faults(layers: Layers, catalogue: Catalogue) -> Iterator[Problem]:
    for layer in layers["variants"]:
        faults = [
            *_own_faults(layer, catalogue),
            *check_settings(changes_of(layer).values, catalogue)[1],
        ]
        yield from (layer.problem(fault) for fault in faults if not fault.incomplete)


def _own_faults(layer: Layer, catalogue: Catalogue) -> Iterator[Fault]:
    if layer.name in (*catalogue.methods, ALL, PUBLISHED, INDIRECT, *_PAGES):
        yield Fault((), "this name is taken; choose another")
    elif layer.name != slug(layer.name):
        yield Fault((), f"this cannot name a page; choose a name such as {slug(layer.name)}")
    if not isinstance(afresh := layer.values.get("afresh", False), bool):
        yield Fault(("afresh",), f"found {shown(afresh)}; write true or false")
    method = layer.values.get("method")
    if method not in catalogue.methods and not (afresh and method is None):
        found = "this key is missing" if method is None else f"found {shown(method)}"
        yield Fault(("method",), f"{found}; {suggest(str(method), catalogue.methods, 'methods')}")
    for key in _OF_THE_SERIES:
        if key in layer.values:
            yield Fault((key,), "a variant cannot change this; set it under [series.*]")


def differences(
    changes: Table, own: Settings, variant: Settings, catalogue: Catalogue
) -> tuple[SettingDifference, ...]:
    """The keys that the variant states, and that differ from the series' own."""
    pairs = (
        SettingDifference(
            ".".join(key),
            *(toml_text.value(_value(each, key, catalogue)) for each in (own, variant)),
        )
        for key in _keys(changes)
    )
    return tuple(pair for pair in pairs if pair.own != pair.variant)


def _keys(table: Table) -> Iterator[tuple[str, ...]]:
    for key, value in table.items():
        yield from ((key, *rest) for rest in _keys(value)) if isinstance(value, dict) else [(key,)]


def _value(settings: Settings, key: tuple[str, ...], catalogue: Catalogue) -> object:
    sections = {kind.section: settings.options(kind) for kind in catalogue.options}
    value = sections[key[0]] if key[0] in sections else getattr(settings, key[0])
    for step in key[1:]:
        value = getattr(value, step, None)
    return value
