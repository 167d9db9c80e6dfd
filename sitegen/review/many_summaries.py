"""The Summaries of a whole site. Each takes some 30 KB of memory, so they wait on disk."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, overload

from pydantic_core import from_json

from sitegen.core.system.shelf import Place, Shelf
from sitegen.review.summary import Alert, Summary


class Outline(NamedTuple):
    """What a command says of a series when it ends."""

    id: str
    title: str
    status: str
    grade: str | None
    first_reason: str
    alerts: tuple[Alert, ...]
    has_failure: bool

    @classmethod
    def of(cls, s: Summary) -> "Outline":
        failed = any(method.status == "failed" for method in s.methods)
        return cls(s.id, s.title, s.status, s.grade, s.first_reason, s.alerts, failed)


def packed(summary: Summary) -> bytes:
    return summary.model_dump_json().encode()


def unpacked(record: bytes) -> Summary:
    """Of what `packed` gave. Checking the methods' fields again would take as long as the rest."""
    found = from_json(record)
    methods = found["methods"]
    summary = Summary.model_validate(found | {"methods": [m | {"fields": {}} for m in methods]})
    for method, own in zip(summary.methods, methods, strict=True):
        method.fields.update(own["fields"])
    return summary


class ShelvedSummaries(Sequence[Summary]):
    """Summaries that are read from disk whenever one is asked for, so go through them seldom."""

    def __init__(self) -> None:
        self._shelf = Shelf()
        self._places: dict[str, Place] = {}
        self.outlines: list[Outline] = []

    def add(self, summary: Summary, record: bytes = b"") -> None:
        """`record` is what `packed` gives for it, if that is at hand."""
        self._places[summary.id] = self._shelf.put(record or packed(summary))
        self.outlines.append(Outline.of(summary))

    def of_ids(self, ids: Iterable[str]) -> "ShelvedSummaries":
        """Those that have these ids, in that order."""
        part, outlines = ShelvedSummaries(), {each.id: each for each in self.outlines}
        part._shelf, part._places = self._shelf, self._places
        part.outlines = [outlines[id_] for id_ in ids if id_ in outlines]
        return part

    def digest(self) -> str:
        found = hashlib.sha256()
        for each in self.outlines:
            found.update(self._json(each))
        return found.hexdigest()

    def _json(self, outline: Outline) -> bytes:
        return self._shelf.get(self._places[outline.id])

    @overload
    def __getitem__(self, at: int) -> Summary: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[Summary]: ...
    def __getitem__(self, at: int | slice) -> Summary | Sequence[Summary]:
        if isinstance(at, slice):
            return self.of_ids(each.id for each in self.outlines[at])
        return unpacked(self._json(self.outlines[at]))

    def __iter__(self) -> Iterator[Summary]:
        return map(self.__getitem__, range(len(self)))

    def __len__(self) -> int:
        return len(self.outlines)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<the summaries of {len(self)} series>"

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return tuple, (list(self),)
