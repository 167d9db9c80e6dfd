"""Parse XML that cannot be trusted: no entity is resolved, and size and depth have limits."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sitegen.core.errors import InputError
from sitegen.inputs import limits

# Is given each finished element and its ancestors, and says whether it has used the element up.
Consumer = Callable[[Element, Sequence[Element]], bool]
_BLOCK = 2**20
_AGAIN = "download or save it again"


def parse_xml(data: bytes, consume: Consumer | None = None) -> Element:
    """The root element. Names have no namespace, but an attribute in one keeps `{uri}` in front.

    Elements that `consume` uses up are dropped, so that a large file is never held whole.
    """
    limits.check_bytes(len(data), limits.FILE_BYTES)
    limits.check_count(data.count(b"<") - data.count(b"</"), limits.XML_ELEMENTS, "XML elements")
    try:
        return _GuardedParser(consume).parse(data)
    except expat.ExpatError as error:
        raise InputError(
            f"line {error.lineno}, character {error.offset + 1}: the XML is damaged or cut short "
            f"({expat.ErrorString(error.code)}); {_AGAIN}"
        ) from None


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2]


class _GuardedParser:
    """An expat parser that builds a tree, and stops at the first breach of a limit."""

    def __init__(self, consume: Consumer | None) -> None:
        self._consume, self._tree = consume, TreeBuilder()
        self._open: list[Element] = []
        # How many elements were held when each open one began.
        self._held_before: list[int] = []
        self._held = 0
        self._parser = parser = expat.ParserCreate(namespace_separator="}")
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._tree.data

    def parse(self, data: bytes) -> Element:
        try:
            for at in range(0, len(data), _BLOCK):
                self._parser.Parse(data[at : at + _BLOCK], False)
                # Expat reads an unfinished tag again with every block, in quadratic time.
                if at - self._parser.CurrentByteIndex > 4 * _BLOCK:
                    self._refuse(f"a tag or a comment is longer than 4 MiB; {_AGAIN}")
            self._parser.Parse(b"", True)
        except (LookupError, ValueError) as error:
            if self._open:  # Then it is not the declaration that failed.
                raise
            self._refuse(f"the XML's encoding cannot be read ({error}); save it as UTF-8")
        return self._tree.close()

    def _refuse(self, fault: str) -> NoReturn:
        raise InputError(f"line {self._parser.CurrentLineNumber}: {fault}") from None

    def _doctype(self, *_: object) -> None:
        self._refuse("the XML has a DOCTYPE, and entities are never resolved; remove it")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= limits.DEPTH:
            self._refuse(f"the XML is nested deeper than the limit of {limits.DEPTH}; {_AGAIN}")
        if self._held >= limits.XML_HELD:
            self._refuse(f"the XML has over {limits.XML_HELD:,} elements, the limit; split it")
        named = {f"{{{key}" if "}" in key else key: text for key, text in attributes.items()}
        self._open.append(self._tree.start(_local(name), named))
        self._held_before.append(self._held)
        self._held += 1

    def _end(self, name: str) -> None:
        element, before = self._tree.end(_local(name)), self._held_before.pop()
        if self._consume and self._open[1:] and self._consume(element, self._open[:-1]):
            del self._open[-2][-1]
            self._held = before
        self._open.pop()
