"""One specification of a series: which of those saved, and its items by their dotted names."""

import re
from collections.abc import Iterator, Mapping
from typing import TypeVar

from sitegen.core.errors import InputError
from sitegen.inputs.jdemetra.saved.contents import ProcessingItem
from sitegen.inputs.jdemetra.saved.named import MODELS, named_model, named_specification
from sitegen.inputs.jdemetra.saved.values import SAVE_AGAIN, SavedParameter, quoted
from sitegen.inputs.validation import Table

ValueT = TypeVar("ValueT")

# Each stands in for the one before it, as in JDemetra+.
KINDS = ("point", "estimation", "domain")


class SavedSpecification:
    """The items of a specification that are not yet translated.

    Those of the model lose their prefix, so that X13's and TRAMO's have the same names.
    """

    def __init__(self, saved: Table) -> None:
        algorithm = str(saved.get("algorithm", "")).lower()
        if algorithm not in ("x13", "tramoseats"):
            raise InputError(
                f"its method is {quoted(algorithm)}; only X13 and TRAMO-SEATS can be translated"
            )
        self.is_tramo = algorithm == "tramoseats"
        rest = dict(saved)
        model = rest.pop(MODELS[self.is_tramo], {})
        if "method" in rest and not model:
            model = named_model(str(rest.pop("method")), self.is_tramo)
        if not isinstance(model, dict):
            raise InputError(f"its specification has no model; {SAVE_AGAIN}")
        self._blocks: set[str] = set()
        self.items = dict(self._flat({**rest, **model}, ""))

    def _flat(self, table: Table, prefix: str) -> Iterator[tuple[str, object]]:
        for name, value in table.items():
            key = prefix + ("estimate" if name == "esimate" else name)  # JDemetra+'s spelling.
            if isinstance(value, dict):
                self._blocks.add(key)
                yield from self._flat(value, f"{key}.")
            elif name != "algorithm":
                yield key, value

    def has(self, block: str) -> bool:
        return block in self._blocks

    def numbered(self, stem: str) -> list[str]:
        """The blocks such as regression.user1 and regression.user2, in order."""
        found = (block for block in self._blocks if re.fullmatch(rf"{stem}[0-9]*", block))
        return sorted(found, key=lambda block: (len(block), block))

    def take(self, key: str, kind: type[ValueT]) -> ValueT | None:
        if (value := self.items.pop(key, None)) is None:
            return None
        value = float(value) if kind is float and type(value) is int else value
        if not isinstance(value, kind):
            raise InputError(f"{key} is {quoted(value)}, which is of the wrong type; {SAVE_AGAIN}")
        return value

    def words(self, key: str) -> tuple[str, ...]:
        value = self.items.pop(key, ())
        return tuple(map(str, value if isinstance(value, tuple) else (value,)))

    def choice(self, key: str, options: Mapping[str, ValueT], default: ValueT) -> ValueT:
        """The option that the item names. An unknown one stays, to be reported."""
        if (word := str(self.items.get(key)).lower()) not in options or key not in self.items:
            return default
        del self.items[key]
        return options[word]

    def parameters(self, key: str, fixed: bool = False) -> tuple[SavedParameter, ...]:
        """The item's coefficients. `fixed` says what plain numbers are."""
        value, found = self.items.pop(key, ()), []
        for each in value if isinstance(value, tuple) else (value,):
            if not isinstance(each, SavedParameter | float):
                raise InputError(f"{key} is {quoted(each)}, and no coefficient; {SAVE_AGAIN}")
            found.append(SavedParameter(each, fixed) if isinstance(each, float) else each)
        return tuple(found)

    def drop(self, *blocks: str) -> None:
        """Forget blocks that are without effect."""
        prefixes = tuple(f"{block}." for block in blocks)
        self.items = {key: item for key, item in self.items.items() if not key.startswith(prefixes)}


def chosen_specification(item: ProcessingItem, wanted: str) -> tuple[str, SavedSpecification]:
    """The wanted kind of specification, or else the next that is saved, with its kind."""
    for kind in KINDS[KINDS.index(wanted) :]:
        saved = item.saved.get(f"{kind}spec")
        if isinstance(saved, str):
            saved = item.domain_specs.get(saved, saved)
        if isinstance(saved, str):
            saved = named_specification(saved, _algorithm(item))
        if isinstance(saved, dict):
            return kind, SavedSpecification(saved)
    raise InputError(f"it has no specification; {SAVE_AGAIN}")


def _algorithm(item: ProcessingItem) -> str:
    saved = (item.saved.get(f"{kind}spec") for kind in KINDS)
    return next((str(each.get("algorithm")) for each in saved if isinstance(each, dict)), "")
