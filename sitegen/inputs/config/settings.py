"""Validate one table of keys and turn it into Settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sitegen.core.config.settings import INTERNAL, Options, Settings
from sitegen.core.errors import ConfigError, Problem
from sitegen.inputs.calendars.resolving import Calendars
from sitegen.inputs.config.regressors import with_regressors
from sitegen.inputs.data_files import read_file
from sitegen.inputs.ids import RESERVED, slug
from sitegen.inputs.validation import Fault, Table, plain, shown, suggest, unknown_key, validate

ALL = "all"


@dataclass(frozen=True)
class Catalogue:
    """The available methods, the default list of methods, and the methods' option classes."""

    methods: tuple[str, ...]
    default: tuple[str, ...]
    options: tuple[type[Options], ...]
    others: tuple[str, ...] = ()  # Names that may be listed, but that "all" leaves out.


def settings_from(values: Mapping[str, object], catalogue: Catalogue, where: str) -> Settings:
    """Turn a table of keys into Settings, or raise ConfigError with every fault.

    `where` replaces the file name in messages. Regressor files are relative to the working folder.
    The key `calendars` holds what the [calendars.*] tables would.
    """
    table = plain(values)
    if not isinstance(stated := table.pop("calendars", {}), dict):
        fault = f"calendars: found {shown(stated)}; write a table for each name"
        raise ConfigError([Problem(where, fault)])
    calendars = Calendars(stated)
    settings, faults = check_settings(table, catalogue)
    if settings is not None:
        settings, faults = with_regressors(settings, lambda name: read_file(Path(name)))
        settings, unknown = calendars.with_calendar(settings)
        faults += unknown
    faults += (fault.under("calendars") for fault in calendars.faults)
    if settings is None or faults:
        raise ConfigError(Problem(where, str(fault)) for fault in faults)
    return settings


def check_settings(values: Table, catalogue: Catalogue) -> tuple[Settings | None, list[Fault]]:
    """The settings with their methods resolved, or else the faults."""
    kinds = {kind.section: kind for kind in catalogue.options}
    keys = [key for key in Settings.model_fields if key not in INTERNAL]
    own = {key: value for key, value in values.items() if key in keys}
    faults = [
        _unknown(key, value, keys, kinds)
        for key, value in values.items()
        if key not in keys and key not in kinds
    ]
    sections = []
    for name, kind in kinds.items():
        if name in values:
            section, found = validate(kind, values[name])
            sections += [section] if section is not None else []
            faults += [fault.under(name) for fault in found]
    own["methods"], found = _methods(own.get("methods", catalogue.default), catalogue)
    faults += found + _id_faults(own.get("id"))
    settings, found = validate(Settings, own)
    if settings is None or faults:
        return None, faults + found
    return settings.model_copy(update={"sections": tuple(sections)}), []


def _unknown(key: str, value: object, keys: list[str], kinds: dict[str, type[Options]]) -> Fault:
    if homes := [f"{name}.{key}" for name, kind in kinds.items() if key in kind.model_fields]:
        return Fault((key,), f"this key belongs to a method; write {' or '.join(homes)}")
    return unknown_key((key,), value, [*keys, *kinds])


def _methods(names: object, catalogue: Catalogue) -> tuple[object, list[Fault]]:
    """Expand and check the method names. Other values are left for pydantic to reject."""
    if isinstance(names, str):
        names = tuple(names.split(","))
    if not isinstance(names, tuple) or not all(isinstance(name, str) for name in names):
        return names, []
    known = (*catalogue.methods, *catalogue.others, ALL)
    if not names:
        return names, [Fault(("methods",), f"found no method; name some of: {', '.join(known)}")]
    chosen, faults = [], []
    for name in map(str.strip, names):
        # The default list leads, so that "all" has the same primary method.
        chosen += [*catalogue.default, *catalogue.methods] if name == ALL else [name]
        if name not in known:
            advice = suggest(name, known, "methods")
            faults.append(Fault(("methods",), f"there is no method {shown(name)}; {advice}"))
    return tuple(dict.fromkeys(chosen)), faults


def _id_faults(stated: object) -> list[Fault]:
    if not isinstance(stated, str) or stated == slug(stated):
        return []
    why = "a reserved name" if stated in RESERVED else "which is no id"
    advice = f"write lower-case letters, digits and hyphens, such as {shown(slug(stated))}"
    return [Fault(("id",), f"found {shown(stated)}, {why}; {advice}")]
