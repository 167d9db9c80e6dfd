"""Pages as plain data, between the numbers and the templates.

A draft is JSON. It is kept between builds, so that a changed note or template needs no refit.
"""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, is_dataclass
from functools import cache, partial
from inspect import getmembers
from types import SimpleNamespace
from typing import Any

import numpy as np
from pydantic import BaseModel

from sitegen.core.config.theme import Theme
from sitegen.pages.rendering.render import render


@dataclass
class PageDrafts:
    """A set of pages as plain data, not yet rendered.

    `views` has each page's template and variables, and `shared` those of all the pages.

    `unwritten` are pages that a full book would have.
    """

    shared: dict[str, object]
    views: dict[str, dict[str, object]] = field(default_factory=dict)
    unwritten: list[str] = field(default_factory=list)

    def add(self, page: str, template: str, **view: object) -> None:
        self.views[page] = {"template": template, "here": page, **view}

    def packed(self) -> bytes:
        pages = [self.shared, *self.views.values()]
        lines = (_ENCODER.encode(part) for part in (self.unwritten, pages))
        return "\n".join(lines).encode()


def rendered(
    packed: bytes, theme: Theme, absent: Collection[str] = (), **more: object
) -> dict[str, bytes]:
    """Render packed drafts to HTML, by page.

    A link whose address starts with one of `absent` leads nowhere, and becomes plain text.
    `more` adds to the variables of all the pages, or replaces them.
    """
    unwritten, pages = packed.split(b"\n")
    record = partial(_record, (*absent, *json.loads(unwritten)))
    shared, *views = map(vars, json.loads(pages, object_hook=record))
    shared |= vars(json.loads(_ENCODER.encode(more), object_hook=record))
    return {v["here"]: render(v["template"], theme, **shared, **v) for v in views}


def _record(absent: tuple[str, ...], fields: dict[str, Any]) -> SimpleNamespace:
    if absent and str(fields.get("href")).startswith(absent):
        fields["href"] = ""
    return SimpleNamespace(**fields)


def _data(value: object) -> object:
    kind: type = type(value)
    if (derived := _derived(kind)) is not None:
        fields = vars(value).copy()
        for name in derived:
            fields[name] = getattr(value, name)
        return fields
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, BaseModel | Mapping):
        return dict(value)
    raise TypeError(f"a view cannot hold a {kind.__name__}")


_ENCODER = json.JSONEncoder(default=_data, separators=(",", ":"), check_circular=False)


@cache
def _derived(kind: type) -> list[str] | None:
    """The properties of a record, and the name of its kind; None for what is not a record."""
    if not is_dataclass(kind):
        return None
    return [
        name for name, found in getmembers(kind) if isinstance(found, property) or name == "kind"
    ]
