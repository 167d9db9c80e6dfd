"""Read JSON-stat: a dataset of version 2, a collection of them, or a bundle of version 1."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ConfigDict

from sitegen.core.errors import InputError
from sitegen.inputs.exchange.cube import AGAIN, Cube, tidy
from sitegen.inputs.exchange.dimensions import Dimension, cell_count, cut
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.json_tree import as_model
from sitegen.inputs.validation import shown


class _StatRecord(BaseModel):
    """A part of a JSON-stat file. Fields that are not needed are ignored."""

    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


class _StatUnit(_StatRecord):
    """The unit of one category."""

    label: str | None = None
    base: str | None = None
    symbol: str | None = None


class _StatCategories(_StatRecord):
    """A dimension's categories: their order, labels and units."""

    index: list[str] | dict[str, int] | None = None
    label: dict[str, str | None] | None = None
    unit: dict[str, _StatUnit | str | None] | None = None


class _StatDimension(_StatRecord):
    """One entry under "dimension"."""

    label: str | None = None
    category: _StatCategories


class _StatDataset(_StatRecord):
    """A dataset in the form of version 2."""

    label: str | None = None
    id: list[str]
    size: list[int]
    role: dict[str, list[str] | str | None] | None = None
    dimension: dict[str, _StatDimension]
    value: list[Any] | dict[str, Any]


def datasets(tree: object) -> dict[str, dict[str, Any]]:
    """The JSON-stat datasets in a JSON file, by name. Those that it only links to are not read."""
    if not isinstance(tree, dict):
        return {}
    if _is_dataset(tree):
        return {"": tree}
    link = tree.get("link")
    if isinstance(link, dict) and isinstance(items := link.get("item"), list):
        held = [x for x in items if _is_dataset(x) and "dimension" in x]
        return {tidy(f"{n} {x.get('label', '')}"): x for n, x in enumerate(held, 1)}
    return {tidy(name): item for name, item in tree.items() if _is_dataset(item)}


def _is_dataset(item: object) -> bool:
    """Whether enough of a dataset is there, so that a damaged one is refused and not passed by."""
    if not isinstance(item, dict):
        return False
    if item.get("class") == "dataset":
        return bool(item.keys() & {"dimension", "value"})
    values = isinstance(item.get("value"), list | dict)
    described = [x for x in item.values() if isinstance(x, dict) and {"id", "size"} <= x.keys()]
    has_axes = isinstance(item.get("dimension"), dict)
    return (values and (has_axes or bool(described))) or item.get("dimension") in described


def read_json_stat(name: str, tree: dict[str, Any], stated: FileSettings) -> Cube:
    dataset = as_model(_StatDataset, _as_version_2(tree), "JSON-stat")
    if len(dataset.id) != len(dataset.size) or len(set(dataset.id)) != len(dataset.id):
        raise InputError(f'"id" and "size" do not list the same dimensions, each once; {AGAIN}')
    pairs = zip(dataset.id, dataset.size, strict=True)
    dimensions = [_dimension(dataset, id_, size) for id_, size in pairs]
    series = cut(dimensions, _cells(dataset.value, cell_count(dimensions)), stated)
    return Cube(series, tidy(dataset.label), name)


def _as_version_2(tree: dict[str, Any]) -> dict[str, Any]:
    """Version 1 keeps id, size and role among the dimensions."""
    axes = tree.get("dimension")
    if not isinstance(axes, dict):
        return tree
    moved = {key: axes[key] for key in ("id", "size") if isinstance(axes.get(key), list)}
    moved |= {"role": axes["role"]} if moved and "role" in axes else {}
    return moved | tree | {"dimension": {k: v for k, v in axes.items() if k not in moved}}


def _dimension(dataset: _StatDataset, id_: str, size: int) -> Dimension:
    if (stated := dataset.dimension.get(id_)) is None:
        raise InputError(f"the dimension {shown(id_)} is listed and not described; {AGAIN}")
    labels, index = stated.category.label or {}, stated.category.index
    codes = list(labels if index is None else index)
    if isinstance(index, dict):
        codes.sort(key=index.__getitem__)
        if [index[code] for code in codes] != list(range(len(codes))):
            raise InputError(f"the index of {shown(id_)} skips or repeats a place; {AGAIN}")
    if not size == len(codes) == len(set(codes)):
        fault = f"has {len(set(codes)):,} distinct categories, and its size is {size:,}"
        raise InputError(f"the dimension {shown(id_)} {fault}; {AGAIN}")
    times = (dataset.role or {}).get("time") or []
    return Dimension(
        tidy(id_),
        tidy(stated.label or id_),
        [tidy(code) for code in codes],
        [tidy(labels.get(code) or code) for code in codes],
        "time" if id_ in ([times] if isinstance(times, str) else times) else "",
        {tidy(code): _unit(unit) for code, unit in (stated.category.unit or {}).items()},
    )


def _unit(unit: _StatUnit | str | None) -> str:
    return tidy(unit.label or unit.base or unit.symbol if isinstance(unit, _StatUnit) else unit)


def _cells(values: list[Any] | dict[str, Any], count: int) -> Iterator[tuple[int, object]]:
    if isinstance(values, list):
        if len(values) != count:
            raise InputError(
                f'"value" has {len(values):,} entries, and "size" calls for {count:,}; {AGAIN}'
            )
        yield from enumerate(values)
        return
    for key, value in values.items():
        if not (key.isdecimal() and len(key) < 19 and int(key) < count):
            raise InputError(f'"value" has the key {shown(key)}, which is no cell; {AGAIN}')
        yield int(key), value
