"""Turn the links between a site's files into links within the shared file."""

import posixpath
from collections.abc import Callable, Collection, Sequence

from bs4 import Tag

from sitegen.publish.sharing.embedding import data_url, zipped
from sitegen.publish.sharing.stored_page import StoredPage, resolved, series_of, shared_id

_NAMING_IDS = ("for", "list", "headers", "aria-labelledby", "aria-describedby", "aria-controls")


class Relinker:
    """The links of these pages. A file that several of them name is embedded once.

    `read` gives a file of the site, or None. The data of the `packed` series are zipped.
    """

    def __init__(
        self,
        pages: Sequence[StoredPage],
        read: Callable[[str], bytes | None],
        packed: Collection[str] = (),
    ) -> None:
        self._read, self._packed = read, packed
        self._ids = {shared_id(page.name) for page in pages}
        self._ids |= {id_ for page in pages for id_ in _rename_ids(page)}
        self._holders: dict[str, Tag] = {}

    def relink(self, page: StoredPage) -> None:
        """Call this before the page's pictures are embedded."""
        for picture in page.body.select("img[src]"):
            if target := resolved(page.name, str(picture["src"])):
                self._holders.setdefault(target[0], picture)
        for link, name, anchor in page.links():
            del link["data-anchors"]
            if name.endswith(".html"):
                self._to_page(link, name, anchor)
            elif name in self._holders:
                self._to_holder(link, name)
            elif (content := self._read(name)) is not None:
                self._to_data(link, name, content)
            else:
                _unlink(link)

    def _to_page(self, link: Tag, name: str, anchor: str) -> None:
        if (target := shared_id(name, anchor)) in self._ids:
            link["href"] = f"#{target}"
        else:
            _unlink(link)

    def _to_data(self, link: Tag, name: str, content: bytes) -> None:
        self._holders[name] = link
        saved = str(link.get("download") or "-".join(filter(None, _names(name))))
        if series_of(name) in self._packed:
            saved, content = f"{saved}.zip", zipped(saved, content)
        link["href"], link["download"] = data_url(saved if "." in saved else name, content), saved

    def _to_holder(self, link: Tag, name: str) -> None:
        """Lead to where the file is. assets/share.js makes the link save it."""
        holder = self._holders[name]
        id_ = holder.attrs.setdefault("id", f"file:{name}")
        link["href"] = f"#{id_}"
        link["data-saves"] = holder.get("download") or link.get("download") or _names(name)[1]
        del link["download"]
        if holder.name == "img" and not link.img:
            link["hidden"] = ""


def _names(name: str) -> tuple[str, str]:
    return series_of(name), posixpath.basename(name)


def _rename_ids(page: StoredPage) -> list[str]:
    for attribute in _NAMING_IDS:
        for element in page.body.select(f"[{attribute}]"):
            named = " ".join(element.get_attribute_list(attribute)).split()
            element[attribute] = " ".join(shared_id(page.name, id_) for id_ in named)
    # An inline picture's own ids are named by its attributes.
    elements = page.body.select("[id]:not(svg *)")
    for element in elements:
        element["data-id"], element["id"] = element["id"], shared_id(page.name, str(element["id"]))
    return [str(element["id"]) for element in elements]


def _unlink(link: Tag) -> None:
    """A menu loses the entry, and running text keeps the words."""
    if link.find_parent("nav"):
        (link.parent if link.parent and link.parent.name == "li" else link).extract()
    else:
        link.name = "span"
        del link["href"], link["download"]
