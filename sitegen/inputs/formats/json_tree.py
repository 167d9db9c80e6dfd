"""Parse JSON that cannot be trusted, within limits of size and depth."""

import json
import re
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.validation import shown

_Model = TypeVar("_Model", bound=BaseModel)
# The closing mark is optional, or an open string would be searched again from each quote in it.
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_AGAIN = "download or save it again"


def parse_json(text: str) -> Any:
    limits.check_count(text.count(","), limits.CUBE_CELLS, "JSON values")
    _check_depth(text)
    try:
        return json.loads(text, object_pairs_hook=_object, strict=False)
    except json.JSONDecodeError as error:
        where, fault = f"line {error.lineno}, character {error.colno}", error.msg.lower()
        fault = fault.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"{where}: the JSON is damaged or cut short ({fault}); {_AGAIN}") from None
    except ValueError:
        raise InputError(f"a number in the JSON has thousands of digits; {_AGAIN}") from None


def _check_depth(text: str) -> None:
    steps = _STRING.sub(b"", text.encode(errors="replace")).translate(_STEPS, _NOT_BRACKETS)
    limits.check_count(len(steps) // 2, limits.CUBE_CELLS, "JSON lists and objects")
    depth = int(np.frombuffer(steps, np.int8).cumsum(dtype=np.int32).max(initial=0))
    limits.check_count(depth, limits.DEPTH, "levels of nested JSON", _AGAIN)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse two values under one index, of which `json` would silently keep the last."""
    found = dict(pairs)
    for key, value in pairs if len(found) < len(pairs) else ():
        if key[:1].isdigit() and found[key] != value:
            raise InputError(f"the JSON has two values under the key {shown(key)}; keep one")
    return found


def as_model(model: type[_Model], tree: object, standard: str) -> _Model:
    """Check a part of the JSON against the record that its standard describes."""
    try:
        return model.model_validate(tree)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        where = shown(".".join(map(str, first["loc"])))
        fault = "is missing" if first["type"] == "missing" else "has the wrong form"
        raise InputError(f"{where} {fault}, so this is not valid {standard}; {_AGAIN}") from None
