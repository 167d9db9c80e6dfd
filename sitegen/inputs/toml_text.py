"""Values and tables, written as TOML."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import date

from pydantic import BaseModel


def key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else value(name)


def heading(*names: str) -> str:
    """A table's heading, as TOML needs it."""
    return f"[{'.'.join(map(key, names))}]"


def value(item: object) -> str:
    """A value as one line of TOML. Types that TOML lacks, such as periods, become text."""
    if isinstance(item, BaseModel | Mapping):
        pairs = (f"{key(k)} = {value(v)}" for k, v in dict(item).items() if v is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(item, list | tuple):
        return f"[{', '.join(map(value, item))}]"
    if isinstance(item, bool | int | float):
        return json.dumps(item)
    if isinstance(item, date):
        return item.isoformat()
    return json.dumps("" if item is None else str(item), ensure_ascii=False).replace(
        "\x7f", r"\u007f"
    )


def table(values: Mapping[str, object], *names: str) -> Iterator[str]:
    """The lines of a table, and after them those of the tables within it."""
    inner = {name: item for name, item in values.items() if isinstance(item, Mapping)}
    lines = [f"{key(name)} = {_block(item)}" for name, item in values.items() if name not in inner]
    if names and (lines or not inner):
        yield from ("", heading(*names))
    yield from lines
    for name, item in inner.items():
        yield from table(item, *names, name)


def dotted(values: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key with its value, those of inner tables as `x11.mode`."""
    for name, item in values.items():
        if isinstance(item, Mapping):
            yield from dotted(item, f"{prefix}{key(name)}.")
        else:
            yield prefix + key(name), value(item)


def _block(item: object) -> str:
    """Like `value`, but text that holds rows of numbers keeps its line breaks."""
    if isinstance(item, str) and "\n" in item and re.fullmatch(r"[\w.+\- \n]+", item):
        return f'"""\n{item}"""'
    return value(item)
