"""A page of a stored site, and where its addresses lead."""

import posixpath
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag


@dataclass(frozen=True, eq=False)
class StoredPage:
    """A parsed page. `name` is its path in the site."""

    name: str
    tree: BeautifulSoup

    @classmethod
    def parse(cls, name: str, html: bytes) -> "StoredPage":
        return cls(name, BeautifulSoup(html.decode(errors="replace"), "html.parser"))

    @property
    def body(self) -> Tag:
        return self.tree.body or self.tree

    @property
    def main(self) -> Tag:
        return self.tree.main or self.body

    def links(self) -> list[tuple[Tag, str, str]]:
        """Each link within the site, with the file and the anchor that it names."""
        found = ((a, resolved(self.name, str(a["href"]))) for a in self.body.select("a[href]"))
        return [(a, *target) for a, target in found if target]

    def remove(self, selector: str) -> None:
        for element in self.tree.select(selector):
            element.extract()


def resolved(origin: str, address: str) -> tuple[str, str] | None:
    """The site's file and the anchor that an address in `origin` names; None outside the site."""
    try:
        url = urlsplit(address.strip())
    except ValueError:
        return None
    if url.scheme or url.netloc:
        return None
    path = unquote(url.path) + "index.html" * url.path.endswith("/")
    name = posixpath.normpath(posixpath.join(posixpath.dirname(origin), path)) if path else origin
    return name, unquote(url.fragment)


def series_of(name: str) -> str:
    """The id of the series in whose folder a file lies, or nothing."""
    steps = name.split("/")
    return steps[1] if len(steps) > 2 and steps[0] == "series" else ""


def shared_id(page: str, anchor: str = "") -> str:
    """The id of a page, or of one of its anchors, in the shared file."""
    return page.removesuffix(".html") + f":{anchor}" * bool(anchor)
