"""Read an SDMX-ML data message of version 2.0 or 2.1, generic or structure-specific."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree.ElementTree import Element

from sitegen.core.errors import InputError
from sitegen.inputs.exchange import sdmx
from sitegen.inputs.exchange.cube import AGAIN, Coordinate, Cube, CubeSeries, tidy
from sitegen.inputs.file_settings import FileSettings, listed
from sitegen.inputs.formats.xml_tree import parse_xml
from sitegen.inputs.refusals import SetAside
from sitegen.inputs.validation import shown, suggest

_Pairs = dict[str, str]
_KEYS = ("GroupKey", "SeriesKey", "ObsKey", "Key")
_CHILDREN = {*_KEYS, "Attributes", "Annotations", "Obs", "ObsValue", "ObsDimension", "Time"}
_VALUES = ("OBS_VALUE", "VALUE")
# A structure-specific message writes dimensions and attributes alike, and only its structure
# definition, which is another file, tells them apart. These are the attributes in common use.
_ATTRIBUTE = re.compile(
    r"OBS_.*|(.*_)?(TITLE|DECIMALS|STATUS|FLAGS?|CONF|COMMENTS?|NOTES?|FOOTNOTES?|UPDATED?"
    r"|MULT|COMPILATION|COLLECTION|BREAKS?|EMBARGO)(_.*)?|TIME_(FORMAT|PER_COLLECT)|POWERCODE"
    r"|(SOURCE|PUBL|DISS|COMPILING)_.*|BASE_(PER|YEAR)|REFERENCEPERIOD|UNIT_INDEX_BASE|COVERAGE"
    r"|AVAILABILITY|DOM_SER_IDS|SCALAR_FACTOR|NB_DECIMAL|REPORTING_YEAR_START_DAY|ACTION"
)


@dataclass
class _XmlDataSet:
    """The series of one structure, each with all that is said of its first observation."""

    title: str = ""
    attributes: _Pairs = field(default_factory=dict)
    groups: list[tuple[_Pairs, _Pairs]] = field(default_factory=list)
    series: dict[frozenset[tuple[str, str]], tuple[CubeSeries, _Pairs]] = field(
        default_factory=dict
    )


def read_sdmx_ml(data: bytes, stated: FileSettings) -> list[Cube]:
    reader = _XmlSeriesReader([str(key).upper() for key in listed(stated.keys)])
    root = parse_xml(data, reader.consume)
    notices = [tidy(text.text) for text in root.iterfind("Footer//Text")]
    notices += (tidy(text.text) for text in root.iterfind("ErrorMessage/Text"))
    said = "".join(f"; its sender says {shown(text)}" for text in notices[:2])
    if not any(dataset.series for dataset in reader.datasets.values()):
        if reader.datasets or notices:
            raise InputError(f"this SDMX message holds no observations{said}; {AGAIN}")
        raise SetAside("this SDMX message holds no dataset; if you want series, download the data")
    title = tidy(root.findtext("Header/Name"))
    remarks = (f"warning: the message may be incomplete{said}",) if notices else ()
    return [
        Cube(_described(dataset), title, name, is_coded=True, remarks=remarks)
        for name, dataset in reader.datasets.items()
    ]


class _XmlSeriesReader:
    """Takes the observations out of a message while it is parsed."""

    def __init__(self, keys: Sequence[str]) -> None:
        self.datasets: dict[str, _XmlDataSet] = {}
        self._keys = keys
        self._at_observation = "TIME_PERIOD"

    def consume(self, element: Element, parents: Sequence[Element]) -> bool:
        tag, parent = element.tag, parents[-1]
        if tag == "Structure" and parent.tag == "Header":
            self._at_observation = element.get("dimensionAtObservation", "TIME_PERIOD").upper()
        elif tag == "DataSetAction":
            sdmx.check_action(element.text)
        elif tag == "DataSet":
            self._dataset([element]).attributes |= _components(element)[1]
        elif tag == "Series" or (tag == "Obs" and parent.tag != "Series"):
            self._add(element, parents)
            return True
        elif parent.tag == "DataSet" and tag.endswith(("Group", "Sibling")):
            self._dataset(parents).groups.append(_components(element))
            return True
        return False

    def _dataset(self, parents: Sequence[Element]) -> _XmlDataSet:
        element = next((parent for parent in parents if parent.tag == "DataSet"), None)
        if element is None:
            raise InputError(f"a series stands outside any DataSet; {AGAIN}")
        stated = {name.rpartition("}")[2]: text for name, text in element.items()}
        sdmx.check_action(stated.get("action"))
        return self.datasets.setdefault(tidy(stated.get("structureRef")), _XmlDataSet())

    def _add(self, element: Element, parents: Sequence[Element]) -> None:
        dataset, is_series = self._dataset(parents), element.tag == "Series"
        key, others = _components(element) if is_series else ({}, {})
        sdmx.check_action(others.get("ACTION"))
        is_generic, series, first = bool(key), None, others
        for observation in element.iterfind("Obs") if is_series else [element]:
            own_key, own = _components(observation, self._at_observation)
            sdmx.check_action(own.get("ACTION"))
            said = others | key | own_key | own
            period, value = _period(said), _value(said, is_generic or bool(own_key))
            # In a time series the observations add nothing to the key.
            if series is None or not any(name in own_key or name in own for name in sdmx.TIME):
                names = key | own_key or self._guessed_key(others, own, is_series)
                series, first = _series(dataset, names, said)
            has_units = any(said.get(name) != first.get(name) for name in sdmx.UNIT_CONCEPTS)
            series.add(period, value, sdmx.units_of(_as_components(said)) if has_units else "")
        if stray := {child.tag for child in element} - _CHILDREN:
            raise InputError(f"a series holds the unknown element {shown(min(stray))}; {AGAIN}")

    def _guessed_key(self, upper: _Pairs, own: _Pairs, is_series: bool) -> _Pairs:
        is_timed = is_series and any(name in own for name in sdmx.TIME)
        said = upper if is_timed else upper | own
        for name in self._keys:
            if name not in said:
                advice = suggest(name, list(said), "components")
                raise InputError(f"keys: a series has no {shown(name)}; {advice}")
        if self._keys:
            return {name: said[name] for name in self._keys}
        return {name: text for name, text in said.items() if _may_be_dimension(name)}


@lru_cache(maxsize=1024)
def _may_be_dimension(name: str) -> bool:
    return name not in (*sdmx.TIME, *_VALUES) and not _ATTRIBUTE.fullmatch(name)


def _components(element: Element, at_observation: str = "") -> tuple[_Pairs, _Pairs]:
    """What an element marks as its key, which only a generic one does, and all else it says."""
    key: _Pairs = {}
    others = {name.upper(): text for name, text in element.items() if name[0] != "{"}
    for child in element:
        if child.tag in _KEYS or child.tag == "Attributes":
            pairs = ((v.get("id") or v.get("concept") or "", v.get("value", "")) for v in child)
            (key if child.tag in _KEYS else others).update((n.upper(), x) for n, x in pairs)
        elif child.tag == "ObsDimension":
            key[child.get("id", at_observation).upper()] = child.get("value", "")
        elif child.tag == "Time":
            key["TIME_PERIOD"] = child.text or ""
        elif child.tag == "ObsValue":
            others["OBS_VALUE"] = child.get("value", child.text or "")
    return key, others


def _period(said: _Pairs) -> str:
    for name in sdmx.TIME:
        if name in said:
            return sdmx.period_text(said[name])
    found = shown(" ".join(f"{name}={text}" for name, text in said.items()))
    raise InputError(f"the observation {found} has no TIME_PERIOD; download it with its periods")


def _value(said: _Pairs, is_generic: bool) -> str | None:
    return said.get("OBS_VALUE", None if is_generic else said.get("VALUE"))


def _series(dataset: _XmlDataSet, names: _Pairs, said: _Pairs) -> tuple[CubeSeries, _Pairs]:
    key = {name: text for name, text in names.items() if name not in sdmx.TIME}
    if (identity := frozenset(key.items())) not in dataset.series:
        sdmx.check_series(len(dataset.series) + 1)
        series = CubeSeries(tuple(_as_components(key).values()))
        dataset.series[identity] = series, said
    return dataset.series[identity]


def _as_components(pairs: _Pairs) -> dict[str, Coordinate]:
    return {name: Coordinate(name, tidy(text)) for name, text in pairs.items()}


def _described(dataset: _XmlDataSet) -> list[CubeSeries]:
    """The series with their attributes, some of which may have stood after them in the file."""
    groups = _groups(dataset.groups, {c.concept for s, _ in dataset.series.values() for c in s.key})
    for series, own in dataset.series.values():
        said = _as_components(dataset.attributes) | groups.attributes(series.key)
        said |= _as_components(own)
        sdmx.describe(series, said)
        units = sdmx.units_of(said)
        series.units[:] = [each or units for each in series.units]
    return [series for series, _ in dataset.series.values()]


def _groups(stated: Iterable[tuple[_Pairs, _Pairs]], dimensions: set[str]) -> sdmx.Groups:
    groups = sdmx.Groups()
    for key, others in stated:
        key = key or {name: text for name, text in others.items() if name in dimensions}
        groups.add([*_as_components(key).values()], _as_components(others))
    return groups
