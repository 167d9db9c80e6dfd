"""Take what belongs to other series out of a series' pages and data.

An aggregate names its parts, shows their latest changes and stability, and has their raked values.
"""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sitegen.publish.sharing.stored_page import StoredPage, series_of

_WITHHELD = "withheld"
# The headings of the rows that list the parts: among a book's choices, and the changed settings.
_ROWS = ("Parts", "parts")
# A part's failure, whose reason may quote its data, as review/ words it.
_FAULT = re.compile(
    r"\b(?:its part [a-z0-9-]+ (?:failed:|could not be read)|no method applies to its part ).*",
    re.IGNORECASE | re.DOTALL,
)
_FORMER = re.compile(r"[a-z0-9-]+(?= is no longer among its parts)", re.IGNORECASE)
_LISTED = re.compile(r'series = "([^"]+)"')
_WORD = re.compile(r"[\w-]+")


@dataclass(frozen=True)
class Withholding:
    """The rule for a series with these `parts`, in a file that holds the `shared` series."""

    parts: frozenset[str]
    shared: Collection[str]

    @property
    def hidden(self) -> frozenset[str]:
        return self.parts.difference(self.shared)

    def page(self, page: StoredPage) -> None:
        if self.hidden:
            page.remove("section#parts, section#raking")
        for row in page.body.select("tr:has(> th[scope=row])"):
            # The changed settings name the earlier release's parts too, whoever those were.
            named = self.parts.union(_LISTED.findall(row.get_text()))
            if row.th and row.th.get_text() in _ROWS and named.difference(self.shared):
                for cell in row.select("td"):
                    cell.string = _WITHHELD
        for text in list(page.body.strings):
            if (worded := _unnamed(text)) != text:
                text.replace_with(worded)

    def data(self, name: str, content: bytes) -> bytes:
        if name.endswith("/results.json"):
            return (json.dumps(self._results(json.loads(content)), indent=1) + "\n").encode()
        return self._columns(content) if self.hidden and name.endswith(".csv") else content

    def _results(self, results: dict[str, Any]) -> object:
        if inherited := results.get("inherited"):
            results["inherited"] = {k: v for k, v in inherited.items() if k in self.shared}
        if self.hidden:
            results["parts"] = [part for part in results["parts"] if part["series"] in self.shared]
        return self._values(results)

    def _values(self, value: object) -> object:
        if isinstance(value, list):
            return [self._values(item) for item in value]
        if not isinstance(value, dict):
            return _unnamed(value) if isinstance(value, str) else value
        if self.hidden and value.get("name") in _ROWS and "reason" in value:
            return value | {"value": _WITHHELD, "reason": ""}
        return {key: self._values(item) for key, item in value.items()}

    def _columns(self, content: bytes) -> bytes:
        """Without any part's raked values, since the total less the others gives the last one's."""
        rows = list(csv.reader(io.StringIO(content.decode(), newline="")))
        kept = [
            k for k, name in enumerate(rows[0]) if name.partition("raked_")[2] not in self.parts
        ]
        if len(kept) == len(rows[0]):
            return content
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([row[k] for k in kept] for row in rows)
        return text.getvalue().encode()


def remove_links(page: StoredPage, shared: Collection[str]) -> None:
    """Remove each link to another series, with the row or the list's item that it heads."""
    for link, name, _ in page.links():
        if (id_ := series_of(name)) and id_ not in shared:
            (link.find_parent(("tr", "li")) or link).extract()


def _unnamed(text: str) -> str:
    text = _FAULT.sub(lambda found: _cased("one of its parts has no result.", found[0]), text)
    return _FORMER.sub("a series", text)


def _cased(text: str, like: str) -> str:
    return text.capitalize() if like[0].isupper() else text


def mentions(pages: Iterable[StoredPage], others: Mapping[str, str]) -> list[str]:
    """The ids among `others` whose id or title still stands in people's own words on the pages."""
    own = "#notes, #comments, #signoff blockquote, .colophon"
    text = " ".join(part.get_text(" ") for page in pages for part in page.body.select(own))
    words = _WORD.findall(text.casefold())
    single, running = set(words), f" {' '.join(words)} "

    def has(title: str) -> bool:
        phrase = " ".join(_WORD.findall(title.casefold()))
        return bool(phrase) and f" {phrase} " in running

    return [id_ for id_, title in others.items() if id_ in single or has(title)]
