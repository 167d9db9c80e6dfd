"""Checks a table against a pydantic model, and words each fault for a user.

Nothing here knows a key: names and advice come from the model's fields and their descriptions.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from typing import Any, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from sitegen.inputs.characters import look_alike

ModelT = TypeVar("ModelT", bound=BaseModel)
Table = dict[str, Any]
Key = tuple[str | int, ...]

_LONGEST_SHOWN = 100


@dataclass(frozen=True)
class Fault:
    """A validation error at one key of a table.

    `incomplete` marks a fault of a whole table, which keys set in another layer may fix.
    """

    key: Key
    message: str
    incomplete: bool = False

    def under(self, *table: str) -> "Fault":
        return Fault((*table, *self.key), self.message, self.incomplete)

    def __str__(self) -> str:
        # Items count from 1, as a reader of the file would count them.
        steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in self.key)
        return f"{''.join(steps)[1:]}: {self.message}" if self.key else self.message


def plain(value: object) -> Any:
    """Lists and arrays as tuples and numpy's numbers as Python's, as the strict models need."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return tuple(map(plain, value)) if isinstance(value, list | tuple) else value


def shown(value: object) -> str:
    """A value roughly as TOML writes it."""
    text = json.dumps(value, ensure_ascii=False, default=str, separators=(", ", " = "))
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…"


def suggest(word: str, known: Sequence[str], plural: str) -> str:
    """The nearest of the `known` words, or else a list of them."""
    unseen = (c for c in word if not c.isprintable() and not any(c in each for each in known))
    if found := look_alike("".join(unseen)):
        return f"it holds {found}"
    if close := get_close_matches(word.lower(), known, n=2, cutoff=0.65):
        likeness = [SequenceMatcher(None, each, word.lower()).ratio() for each in close]
        as_near = close if likeness[-1] > likeness[0] - 0.1 else close[:1]
        return f"did you mean {' or '.join(as_near)}?"
    more = " and more" if len(known) > 30 else ""
    return f"the {plural} are: {', '.join(known[:30])}{more}"


def unknown_key(key: Key, value: object, known: Sequence[str]) -> Fault:
    advice = suggest(str(key[-1]), known, "keys")
    return Fault(key, f"there is no such key (found {shown(value)}); {advice}")


def validate(model: type[ModelT], values: object) -> tuple[ModelT | None, list[Fault]]:
    """The record, or else one fault for each wrong key."""
    try:
        return model.model_validate(values), []
    except ValidationError as error:
        # A validator's own reason says more than the complaints of a union's other members.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "value_error")
        return None, _most_specific(_fault(model, values, detail) for detail in details)


def _most_specific(faults: Iterable[Fault]) -> list[Fault]:
    first: dict[Key, Fault] = {}
    for fault in faults:
        first.setdefault(fault.key, fault)
    parents = {key[:length] for key in first for length in range(len(key))}
    return [fault for key, fault in first.items() if key not in parents]


@dataclass(frozen=True)
class _Place:
    """A value in the user's table, with the fields that it may hold and the advice for it."""

    key: Key
    value: Any
    fields: Mapping[str, FieldInfo]
    advice: str | None = None

    def enter(self, step: str | int) -> "_Place":
        """Follow one step of an error's location, unless it names a union member or a non-table."""
        if isinstance(step, int):
            items = self.value[step : step + 1] if isinstance(self.value, tuple) else ()
            if items and isinstance(items[0], dict):
                return _Place((*self.key, step), items[0], self.fields, self.advice)
        elif isinstance(self.value, dict) and step in self.value:
            if (field := self.fields.get(step)) is None:
                return _Place((*self.key, step), self.value[step], self.fields, self.advice)
            inner = dict(_fields_within(field.annotation))
            return _Place((*self.key, step), self.value[step], inner, field.description)
        return self


def _fields_within(annotation: Any) -> Iterator[tuple[str, FieldInfo]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield field.alias or name, field
    for argument in get_args(annotation):
        yield from _fields_within(argument)


def _fault(model: type[BaseModel], values: object, detail: ErrorDetails) -> Fault:
    place = parent = _Place((), values, dict(_fields_within(model)))
    for step in detail["loc"]:
        parent, place = place, place.enter(step)
    is_table = isinstance(place.value, dict)
    mendable = is_table and not any(isinstance(step, int) for step in place.key)
    if detail["type"] == "extra_forbidden":
        return unknown_key(place.key, place.value, list(parent.fields))
    if detail["type"] == "missing" and is_table and (name := detail["loc"][-1]) in place.fields:
        advice = place.fields[str(name)].description or "a value for it"
        return Fault((*place.key, name), f"this key is missing; write {advice}", mendable)
    if detail["type"] == "value_error" and is_table and place.fields:
        return Fault(place.key, str(detail["ctx"]["error"]), mendable)
    return Fault(place.key, _bad_value(place, detail))


def _bad_value(place: _Place, detail: ErrorDetails) -> str:
    reason = f" ({detail['ctx']['error']})" if detail["type"] == "value_error" else ""
    if place.advice:
        advice = f"write {place.advice}"
    elif place.fields:
        advice = f"write a table with the keys {', '.join(place.fields)}"
    else:
        advice = detail["msg"][0].lower() + detail["msg"][1:]
    return f"found {shown(place.value)}{reason}; {advice}"
