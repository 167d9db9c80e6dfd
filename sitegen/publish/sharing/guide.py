"""Cut the guide down to the entries that the shared pages use."""

from collections.abc import Iterable

from bs4 import Tag

from sitegen.publish.sharing.stored_page import StoredPage, resolved


def trim(guide: StoredPage, pages: Iterable[StoredPage]) -> None:
    wanted = {anchor for page in pages for _, name, anchor in page.links() if name == guide.name}
    entries = {str(entry["id"]): entry for entry in guide.main.select(".entries > [id]")}
    unread = wanted & entries.keys()
    while unread:  # An entry may use others.
        found = _anchors(guide, entries[unread.pop()]) - wanted
        wanted |= found
        unread |= found & entries.keys()
    for anchor in entries.keys() - wanted:
        entries[anchor].extract()
    _remove_empty(guide, wanted)


def _anchors(guide: StoredPage, entry: Tag) -> set[str]:
    targets = (resolved(guide.name, str(link["href"])) for link in entry.select("a[href]"))
    return {anchor for name, anchor in filter(None, targets) if name == guide.name}


def _remove_empty(guide: StoredPage, wanted: set[str]) -> None:
    for section in guide.main.select("#pages, #terms, #plots, #methods, #statistics"):
        if wanted.isdisjoint(str(each["id"]) for each in (section, *section.select("[id]"))):
            section.extract()
    for listing in guide.main.select(".entries:not(:has(> *))"):
        if (heading := listing.find_previous_sibling()) and heading.name == "h3":
            heading.extract()
        listing.extract()
