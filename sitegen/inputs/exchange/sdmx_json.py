"""Read an SDMX-JSON data message of version 1 or 2, or of the draft that came before them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from sitegen.core.errors import InputError
from sitegen.inputs.exchange import sdmx
from sitegen.inputs.exchange.cube import AGAIN, Coordinate, Cube, CubeSeries, tidy
from sitegen.inputs.formats.json_tree import as_model
from sitegen.inputs.refusals import SetAside
from sitegen.inputs.validation import shown

_Observations = dict[str, list[Any]]


class _SdmxRecord(BaseModel):
    """A part of an SDMX-JSON message. Fields that are not needed are ignored."""

    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


class _SdmxNamed(_SdmxRecord):
    """Anything with a name, in one language or several."""

    id: str | None = None
    name: str | dict[str, str] | None = None
    names: dict[str, str] | None = None
    value: Any = None

    @property
    def label(self) -> str:
        name = self.name or self.names or ("" if self.value is None else self.value)
        if isinstance(name, dict):
            name = name.get("en") or next(iter(name.values()), "")
        return tidy(str(name))


class _SdmxComponent(_SdmxNamed):
    """A dimension, attribute or measure, with the values that indices refer to."""

    id: str
    position: int | None = Field(default=None, alias="keyPosition")
    role: str | list[str] | None = None
    roles: list[str] | None = None
    default: str | None = None
    values: list[_SdmxNamed | None] = []

    @cached_property
    def coordinates(self) -> list[Coordinate]:
        concept, values = tidy(self.id).upper(), (v or _SdmxNamed() for v in self.values)
        return [Coordinate(concept, tidy(v.id) or v.label, v.label) for v in values]

    @property
    def is_time(self) -> bool:
        roles = [self.role] if isinstance(self.role, str) else self.role or self.roles or []
        return any(name.upper() in sdmx.TIME for name in (self.id, *roles))

    def at(self, index: object) -> Coordinate:
        if type(index) is int and 0 <= index < len(self.values):
            return self.coordinates[index]
        raise InputError(f"{shown(self.id)} has no value with the index {shown(index)}; {AGAIN}")

    def attribute(self, entry: object) -> Coordinate | None:
        """An attribute's value, which version 2 may write out in place of an index."""
        if entry is None:
            known = (c for c in self.coordinates if c.code == self.default)
            return next(known, Coordinate(self.id.upper(), self.default)) if self.default else None
        if self.values and isinstance(entry, int):
            return self.at(entry)
        return Coordinate(self.id.upper(), _SdmxNamed(value=entry).label)


class _SdmxLevels(_SdmxRecord):
    """Components by the level at which the message gives them."""

    dataSet: list[_SdmxComponent] = []
    dataset: list[_SdmxComponent] = []
    dimensionGroup: list[_SdmxComponent] = []
    series: list[_SdmxComponent] = []
    observation: list[_SdmxComponent] = []

    @property
    def top(self) -> list[_SdmxComponent]:
        return self.dataSet or self.dataset


class _SdmxStructure(_SdmxNamed):
    """What a dataset's indices mean."""

    dimensions: _SdmxLevels
    attributes: _SdmxLevels | None = None
    measures: _SdmxLevels | None = None


class _SdmxSeries(_SdmxRecord):
    """Observations with their shared attributes."""

    attributes: list[Any] | None = None
    observations: _Observations | None = None


class _SdmxDataSet(_SdmxSeries):
    """A dataset, of series or of flat observations."""

    action: str | None = None
    structure: int = 0
    series: dict[str, _SdmxSeries] | None = None
    dimensionGroupAttributes: _Observations | None = None


class _SdmxMessage(_SdmxRecord):
    """The datasets, with one structure in version 1 and a list in version 2."""

    dataSets: list[_SdmxDataSet]
    structure: _SdmxStructure | None = None
    structures: list[_SdmxStructure] = []


def message_in(tree: object) -> dict[str, Any] | None:
    """The part of a JSON file that holds SDMX datasets, if it has one."""
    for part in (tree, tree.get("data")) if isinstance(tree, dict) else ():
        if isinstance(part, dict):
            structure = part.get("structure") or part.get("structures")
            first = structure[0] if isinstance(structure, list) else structure
            if "dataSets" in part or (isinstance(first, dict) and "dimensions" in first):
                return part
    return None


def read_sdmx_json(tree: dict[str, Any]) -> list[Cube]:
    message = as_model(_SdmxMessage, tree, "SDMX-JSON")
    structures = [message.structure] if message.structure else message.structures
    if not message.dataSets:
        raise InputError(f"this SDMX message holds no observations; {AGAIN}")
    readers: dict[int, _JsonSeriesReader] = {}
    for dataset in message.dataSets:
        sdmx.check_action(dataset.action)
        if not 0 <= (n := dataset.structure) < len(structures):
            raise InputError(f'a dataset has no "structure" to say what its keys mean; {AGAIN}')
        if n not in readers:
            readers[n] = _JsonSeriesReader(structures[n])
        readers[n].read(dataset)
    return [
        Cube([*reader.found.values()], structures[n].label, f"dataset {n + 1}", is_coded=True)
        for n, reader in readers.items()
    ]


class _JsonSeriesReader:
    """Sorts the observations of one structure into series, at whatever level time stands."""

    def __init__(self, structure: _SdmxStructure) -> None:
        self.found: dict[tuple[Coordinate, ...], CubeSeries] = {}
        self._levels = levels = structure.dimensions
        self._attributes = structure.attributes or _SdmxLevels()
        self._all = axes = [*levels.top, *levels.series, *levels.observation]
        if (time := next((n for n, axis in enumerate(axes) if axis.is_time), None)) is None:
            raise SetAside("it has no time dimension; download monthly or quarterly series")
        self._time = time
        others = [n for n in range(len(axes)) if n != time]
        self._order = sorted(others, key=lambda n: axes[n].position or 0)
        self._measures = structure.measures.observation if structure.measures else []
        if len(self._measures) > 1:
            raise InputError("each observation has several measures; download one at a time")
        own = enumerate(self._attributes.observation, 1)
        self._units = [(n, a) for n, a in own if a.id.upper() in sdmx.UNIT_CONCEPTS]

    def read(self, dataset: _SdmxDataSet) -> None:
        top = [axis.at(0) for axis in self._levels.top]
        shared = _attributes(self._attributes.top, dataset.attributes)
        groups = self._groups(dataset)
        self._add(top, dataset.observations or {}, shared, groups)
        for key, series in (dataset.series or {}).items():
            own = shared | _attributes(self._attributes.series, series.attributes)
            place = top + _coordinates(self._levels.series, key)
            self._add(place, series.observations or {}, own, groups)

    def _groups(self, dataset: _SdmxDataSet) -> sdmx.Groups:
        groups = sdmx.Groups()
        for key, entries in (dataset.dimensionGroupAttributes or {}).items():
            pairs = zip(self._all, key.split(":"), strict=False)
            place = [axis.at(_index(part)) for axis, part in pairs if part]
            groups.add(place, _attributes(self._attributes.dimensionGroup, entries))
        return groups

    def _add(
        self,
        upper: list[Coordinate],
        observations: _Observations,
        attributes: sdmx.Components,
        groups: sdmx.Groups,
    ) -> None:
        known: dict[tuple[Coordinate, ...], tuple[sdmx.Components, str]] = {}
        for text, entries in observations.items():
            place = upper + _coordinates(self._levels.observation, text)
            if len(place) != len(self._all):
                raise InputError(f"the observation {shown(text)} belongs to no series; {AGAIN}")
            if (key := tuple(place[n] for n in self._order)) not in known:
                said = {c.concept: c for c in key} | groups.attributes(key) | dict(attributes)
                known[key] = said, sdmx.units_of(said)
                sdmx.describe(self.found.setdefault(key, CubeSeries(key)), said)
                sdmx.check_series(len(self.found))
            components, units = known[key]
            if self._units:
                units = sdmx.units_of({**components, **dict(self._own_units(entries))})
            self.found[key].add(
                sdmx.period_text(place[self._time].code), self._value(entries), units
            )

    def _value(self, entries: list[Any]) -> object:
        value = entries[0] if entries else None
        is_coded = value is not None and self._measures and self._measures[0].values
        return self._measures[0].at(value).code if is_coded else value

    def _own_units(self, entries: list[Any]) -> Iterator[tuple[str, Coordinate]]:
        for n, component in self._units:
            if found := component.attribute(entries[n] if n < len(entries) else None):
                yield found.concept, found


def _index(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 10 else text


def _coordinates(axes: Sequence[_SdmxComponent], key: str) -> list[Coordinate]:
    if len(parts := key.split(":")) != len(axes):
        raise InputError(f"the key {shown(key)} should have {len(axes)} indices; {AGAIN}")
    return [axis.at(_index(part)) for axis, part in zip(axes, parts, strict=True)]


def _attributes(
    components: Sequence[_SdmxComponent], entries: list[Any] | None
) -> dict[str, Coordinate]:
    given = [*(entries or ()), *[None] * len(components)]
    found = (c.attribute(entry) for c, entry in zip(components, given, strict=False))
    return {each.concept: each for each in found if each}
