"""The hashes of a site's files. A series has hundreds, so they wait on disk, series by series."""

import hashlib
import json
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, islice

from sitegen.core.system.shelf import Place, Shelf

_SERIES = "series/"
_NAMES_AT_ONCE = 1000


def group_of(name: str) -> str:
    """`series/ID/` for a file of a series. Any other file is a group of its own."""
    end = name.find("/", len(_SERIES)) if name.startswith(_SERIES) else -1
    return name if end < 0 else name[: end + 1]


def grouped(hashes: Mapping[str, str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each group with its files, which lie together once they are sorted."""
    items, first = sorted(hashes.items()), 0
    while first < len(items):
        group = group_of(items[first][0])
        stop = bisect(items, group, first + 1, key=lambda item: group_of(item[0]))
        yield group, dict(items[first:stop])
        first = stop


def lines_of(hashes: Mapping[str, str]) -> bytes:
    """The lines that manifest.json has for these files, without the indent of the first."""
    return json.dumps(hashes, separators=(",\n  ", ": "), sort_keys=True)[1:-1].encode()


class FileHashes(Mapping[str, str]):
    """The SHA-256 of each file, in the order of the names."""

    def __init__(self, hashes: Mapping[str, str] | None = None) -> None:
        self._shelf = Shelf()
        self._places: dict[str, tuple[Shelf, Place]] = {}
        self._recent: tuple[str | None, dict[str, str]] = None, {}
        self.update(hashes or {})

    @classmethod
    def of(cls, hashes: Mapping[str, str]) -> "FileHashes":
        return hashes if isinstance(hashes, FileHashes) else cls(hashes)

    def groups(self) -> list[str]:
        return sorted(self._places)

    def lines(self, group: str) -> bytes:
        return Shelf.get(*self._places[group]) if group in self._places else b""

    def digest(self) -> str:
        found = hashlib.sha256()
        for group in self.groups():
            found.update(self.lines(group))
        return found.hexdigest()

    def listed_bytes(self) -> int:
        return sum(place.size + len(",\n  ") for _, place in self._places.values())

    def group(self, group: str) -> Mapping[str, str]:
        if self._recent[0] != group:
            self._recent = group, json.loads(b"{%b}" % self.lines(group))
        return self._recent[1]

    def update(self, hashes: Mapping[str, str]) -> None:
        for group, own in grouped(hashes):
            self._put(group, {**self.group(group), **own} if group in self._places else own)

    def copy_group(self, other: "FileHashes", group: str) -> None:
        """Hold for this group what the other holds."""
        self._recent = None, {}
        self._places[group] = other._places[group]

    def has_group(self, group: str) -> bool:
        return group in self._places

    def discard(self, names: Iterable[str]) -> None:
        for group, own in groupby(names, group_of):
            if group in self._places:
                gone = set(own)
                self._put(group, {k: v for k, v in self.group(group).items() if k not in gone})

    def _put(self, group: str, hashes: dict[str, str]) -> None:
        self._recent = None, {}
        if hashes:
            self._places[group] = self._shelf, self._shelf.put(lines_of(hashes))
        else:
            del self._places[group]

    def __getitem__(self, name: str) -> str:
        return self.group(group_of(name))[name]

    def __iter__(self) -> Iterator[str]:
        for group in self.groups():
            yield from self.group(group)

    def __len__(self) -> int:
        return sum(self.lines(group).count(b"\n") + 1 for group in self._places)

    def __bool__(self) -> bool:
        return bool(self._places)


class FileNames:
    """A long list of names, which can be gone through any number of times."""

    def __init__(self, names: Iterable[str]) -> None:
        self._shelf, rest = Shelf(), iter(names)
        batches = iter(lambda: list(islice(rest, _NAMES_AT_ONCE)), [])
        self._places = [self._shelf.put(json.dumps(batch).encode()) for batch in batches]

    def __iter__(self) -> Iterator[str]:
        for place in self._places:
            yield from json.loads(self._shelf.get(place))
