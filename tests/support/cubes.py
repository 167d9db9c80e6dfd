"""One invented cube, written in every exchange format."""

import io
import json

import numpy as np

from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings

ITEMS = {"K1": "Kites", "T2": "Théières"}
V20 = "http://www.SDMX.org/resources/SDMXML/schemas/v2_0"
V21 = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"


def months(count):
    return [f"{2015 + n // 12}-{n % 12 + 1:02d}" for n in range(count)]


def invented_rows(count=14, seed=0):
    """A row of values for each item, with one gap."""
    season = 20 * np.sin(np.arange(count) * np.pi / 6)
    rows = np.random.default_rng(seed).normal(np.add.outer([300, 500], season), 3).round(1).tolist()
    rows[0][5] = None
    return rows


def read(folder, name, content, **stated):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return examine(path, FileSettings(**stated))


def quoted(texts):
    return ",".join(f'"{text}"' for text in texts)


def pc_axis(rows, keys=False):
    periods = [month.replace("-", "M") for month in months(len(rows[0]))]
    lines = [" ".join('".."' if v is None else str(v) for v in row) for row in rows]
    lines = [f'"{code}",{x}' for code, x in zip(ITEMS, lines, strict=True)] if keys else lines
    head = (
        'CHARSET="ANSI";\nCODEPAGE="iso-8859-15";\nLANGUAGE="en";\nCONTENTS="Sales; "\n"net";\n'
        'UNITS[sv]="ton";\nUNITS="tonnes";\nSTUB="item (kind)";\nHEADING="month";\n'
        f'VALUES("item (kind)")={quoted(ITEMS.values())};\nCODES("item (kind)")={quoted(ITEMS)};\n'
        f'VALUES("month")={quoted(periods)};\n' + 'KEYS("item (kind)")=CODES;\n' * keys
    )
    return (head + "DATA=\n" + " \r\n".join(lines) + ";").encode("iso-8859-15")


def json_stat(rows, version=2):
    periods = months(len(rows[0]))
    units = {code: {"label": "tonnes"} for code in ITEMS}
    dimensions = {
        "item": {"category": {"index": {"T2": 1, "K1": 0}, "label": ITEMS, "unit": units}},
        "time": {"category": {"index": periods}},
    }
    shape = {"id": ["time", "item"], "size": [len(periods), 2], "role": {"time": ["time"]}}
    values = [value for pair in zip(*rows, strict=True) for value in pair]
    if version == 2:
        tree = {"class": "dataset", "label": "Sales", "dimension": dimensions, "value": values}
        return json.dumps(tree | shape).encode()
    sparse = {n: value for n, value in enumerate(values) if value is not None}
    return json.dumps({"dataset": {"dimension": dimensions | shape, "value": sparse}}).encode()


def sdmx_json(rows, version=1, flat=False):
    item = {"id": "ITEM", "values": [{"id": code, "name": name} for code, name in ITEMS.items()]}
    word = "id" if version == 1 else "value"
    time = {"id": "TIME_PERIOD", "values": [{word: month} for month in months(len(rows[0]))]}
    unit = {"id": "UNIT_MEASURE", "values": [{"id": "T", "name": "tonnes"}]}
    levels = {"dataSet": [{"id": "FREQ", "values": [{"id": "M"}]}]}
    if flat:
        cells = {f"{i}:{t}": [v, 0] for i, row in enumerate(rows) for t, v in enumerate(row)}
        dataset, attributes = {"observations": cells}, {"observation": [unit]}
        levels |= {"observation": [item, time]}
    else:
        series = [{"observations": {t: [v] for t, v in enumerate(row)}} for row in rows]
        dataset = {"series": dict(enumerate(series)), "attributes": [0]}
        attributes = {"dataSet": [unit]}
        levels |= {"series": [item], "observation": [time]}
        if version == 2:
            dataset["dimensionGroupAttributes"] = {":0:": [0], ":1:": [0]}
            attributes = {"dimensionGroup": [unit]}
    structure = {"name": "Sales", "dimensions": levels, "attributes": attributes}
    data = {"structure": structure} if version == 1 else {"structures": [structure]}
    return json.dumps({"meta": {}, "data": data | {"dataSets": [dataset]}}).encode()


def message(body, root="StructureSpecificData", space=V21, header=""):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<m:{root} xmlns:m="{space}/message">'
        f"<m:Header>{header}</m:Header><m:DataSet>{body}</m:DataSet></m:{root}>"
    ).encode()


def _observed(rows):
    for (code, name), row in zip(ITEMS.items(), rows, strict=True):
        cells = ["NaN" if value is None else value for value in row]
        yield code, name, [*zip(months(len(row)), cells, strict=True)][::-1]


def generic(rows, version="2.1"):
    def values(tag, **pairs):
        word = "id" if version == "2.1" else "concept"
        inner = "".join(f'<Value {word}="{k}" value="{v}"/>' for k, v in pairs.items())
        return f"<{tag}>{inner}</{tag}>"

    time = '<ObsDimension value="{}"/>' if version == "2.1" else "<Time>{}</Time>"
    body = ""
    for code, name, observations in _observed(rows):
        group = values("GroupKey", ITEM=code) + values("Attributes", TITLE=name)
        series = values("SeriesKey", FREQ="M", ITEM=code) + values("Attributes", UNIT="tonnes")
        for month, value in observations:
            series += f'<Obs>{time.format(month)}<ObsValue value="{value}"/></Obs>'
        series = f"<Series>{series}</Series>"
        body += (
            f"<Group>{group}</Group>{series}"
            if version == "2.1"
            else f"<Group>{group}{series}</Group>"
        )
    return message(body, "GenericData", V21 if version == "2.1" else V20)


def specific(rows, form="series"):
    body = ""
    for code, name, observations in _observed(rows):
        key = f'FREQ="M" ITEM="{code}"'
        cells = [(f'TIME_PERIOD="{m}"', f'OBS_VALUE="{v}" OBS_STATUS="A"') for m, v in observations]
        if form == "flat":
            body += "".join(f"<Obs {key} {time} {value}/>" for time, value in cells)
        elif form == "sections":
            body += "".join(f"<Series {t}><Obs {key} {value}/></Series>" for t, value in cells)
        else:
            inner = "".join(f"<Obs {time} {value}/>" for time, value in cells)
            body += f'<Series {key} LAST_UPDATE="2020-01-01">{inner}</Series>'
        body += f'<Group ITEM="{code}" TITLE="{name}" UNIT_MEASURE="tonnes" UNIT_MULT="0"/>'
    return message(body, "CompactData", V20) if form == "compact" else message(body)


def parquet(rows):
    import pyarrow
    from pyarrow import parquet

    columns = dict(zip(ITEMS.values(), rows, strict=True))
    days = np.array(months(len(rows[0])), "datetime64[D]")
    parquet.write_table(pyarrow.table(columns | {"date": days}), stream := io.BytesIO())
    return stream.getvalue()


WRITERS = {
    "full.px": pc_axis,
    "keys.px": lambda rows: pc_axis(rows, keys=True),
    "stat-1.json": lambda rows: json_stat(rows, 1),
    "stat-2.json": json_stat,
    "sdmx-1.json": sdmx_json,
    "sdmx-2.json": lambda rows: sdmx_json(rows, 2),
    "sdmx-flat.json": lambda rows: sdmx_json(rows, flat=True),
    "generic-2.0.xml": lambda rows: generic(rows, "2.0"),
    "generic-2.1.xml": generic,
    "compact.xml": lambda rows: specific(rows, "compact"),
    "specific.xml": specific,
    "flat.xml": lambda rows: specific(rows, "flat"),
    "sections.xml": lambda rows: specific(rows, "sections"),
    "wide.parquet": parquet,
}
