"""Find which standard a file follows, and read its cubes."""

import re

from sitegen.core.errors import InputError
from sitegen.inputs.exchange import json_stat, sdmx_json
from sitegen.inputs.exchange.cube import AGAIN, Cube
from sitegen.inputs.exchange.pc_axis import read_pc_axis
from sitegen.inputs.exchange.sdmx_ml import read_sdmx_ml
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.decoding import decode
from sitegen.inputs.formats.json_tree import parse_json
from sitegen.inputs.formats.signatures import ExchangeFile, opening
from sitegen.inputs.formats.xml_tree import parse_xml
from sitegen.inputs.refusals import SetAside
from sitegen.inputs.validation import shown

_SDMX = re.compile(
    r"(?i:sdmx\.org/resources/sdmxml)"
    r"|<(\w+:)?((Generic|StructureSpecific|Compact)(TimeSeries)?Data|MessageGroup)\b"
)
_SAVE = "if it holds series, save them as CSV"


def read_cubes(file: ExchangeFile, stated: FileSettings) -> list[Cube]:
    if not opening(file.data):
        raise InputError(f"the file is empty; {AGAIN}")
    if file.syntax == "px":
        return read_pc_axis(file.data, stated)
    if file.syntax == "json":
        return _json_cubes(parse_json(decode(file.data, stated.encoding)[0]), stated)
    if _SDMX.search(opening(file.data)):
        return read_sdmx_ml(file.data, stated)
    # Only XML that is whole is passed by: anything else may be a download that failed.
    if (root := parse_xml(file.data, lambda *_: True).tag).lower() == "html":
        raise InputError(f"this is a web page, and not SDMX-ML; {AGAIN}")
    raise SetAside(f"this XML, with the root {shown(root)}, is not SDMX-ML; {_SAVE}")


def _json_cubes(tree: object, stated: FileSettings) -> list[Cube]:
    if (message := sdmx_json.message_in(tree)) is not None:
        return sdmx_json.read_sdmx_json(message)
    cubes = []
    for name, dataset in json_stat.datasets(tree).items():
        try:
            cubes.append(json_stat.read_json_stat(name, dataset, stated))
        except SetAside as error:
            cubes.append(Cube([], name=name, set_aside=str(error)))
    if not cubes:
        raise SetAside(f"this JSON is no JSON-stat dataset or SDMX-JSON data; {_SAVE}")
    return cubes
