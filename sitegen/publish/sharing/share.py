"""Write some series of a stored site as one self-contained page.

It is made from the site's finished pages. So an archive serves too, also an earlier release's, an
office's own templates show as they do in the site, and nothing is fitted.
"""

import csv
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import unescape
from pathlib import Path

from markupsafe import Markup

from sitegen.core.config.theme import Theme
from sitegen.core.errors import SitegenError, UsageError
from sitegen.pages.rendering.built_in_templates import built_in
from sitegen.pages.rendering.render import render
from sitegen.pages.sitewide.site_pages import index_row
from sitegen.publish.plan import selected_ids
from sitegen.publish.sharing import guide
from sitegen.publish.sharing.embedding import Embedder
from sitegen.publish.sharing.links import Relinker
from sitegen.publish.sharing.other_series import Withholding, mentions, remove_links
from sitegen.publish.sharing.stored_page import StoredPage, series_of, shared_id
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.manifest import NotASite
from sitegen.publish.storage.stored_site import BadFile, StoredSite, open_stored
from sitegen.publish.storage.stored_summary import stored_summary

_GUIDE, _INDEX = "guide.html", "index.html"
_LISTED = re.compile(r'href="series/([^/"]+)/index.html"[^<>]*>([^<]*)')
# What one series should stay under. Where it would not, the file makes these savings in turn.
_BUDGET = 2_000_000
_ZIPPED, _NO_PHONE = "the data are zipped", "figures have no form of their own for a phone"
_SAVINGS = ((), (_ZIPPED,), (_ZIPPED, _NO_PHONE))


@dataclass(frozen=True)
class SharedFile:
    """What was written: the series, the size in bytes, and what the sender should know."""

    ids: tuple[str, ...]
    size: int
    notes: tuple[str, ...]


def share(site: Path, only: Sequence[str], target: Path, full: bool = False) -> SharedFile:
    _check_target(target, site)
    try:
        with open_stored(site) as stored:
            if stored.unfinished:
                raise NotASite(f"{site}: its last build has not finished; build again, or wait")
            selection = _Selection(stored, selected_ids(sorted(stored.manifest.series), only), full)
            html, notes = _assembled(selection) if full else _within_budget(selection)
    except NotASite as error:
        raise UsageError(str(error)) from None
    except BadFile as error:
        raise SitegenError(f"{site}: {error}; build again, or share from its archive") from None
    with atomic_write(target) as stream:
        stream.write(html)
    return SharedFile(tuple(selection.ids), len(html), tuple(notes))


def _check_target(target: Path, site: Path) -> None:
    if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
        raise UsageError(f"-o {target}: name a file that ends in .html")
    if target.resolve().is_relative_to(site.resolve()):
        raise UsageError(f"-o {target} lies in the site; put it beside it")


class _Selection:
    """The shared series of a stored site. Nothing else of it can be read through this."""

    def __init__(self, stored: StoredSite, ids: list[str], full: bool) -> None:
        self.ids, self._stored, self._full = ids, stored, full
        self.summaries = {id_: stored_summary(stored, id_) for id_ in ids}
        self.rules = {id_: Withholding(self._parts(id_), frozenset(ids)) for id_ in ids}
        self._built_in = built_in()

    def _parts(self, id_: str) -> frozenset[str]:
        name = f"series/{id_}/results.json"
        try:
            parts = json.loads(self._stored.read(name)).get("parts") or ()
            return frozenset(part["series"] for part in parts)
        except (LookupError, TypeError):
            raise BadFile(name, "is damaged") from None

    def read(self, name: str) -> bytes | None:
        if name not in self._stored.listed:  # An earlier release's site lacks the form's assets.
            return self._built_in.get(name) if name.startswith("assets/") else None
        if (rule := self.rules.get(series_of(name))) is None:
            return self._stored.read(name) if name.startswith("assets/") else None
        try:
            return rule.data(name, self._stored.read(name))
        except (ValueError, LookupError, AttributeError, RecursionError, csv.Error):
            raise BadFile(name, "is damaged") from None

    def page(self, name: str) -> StoredPage:
        page = StoredPage.parse(name, self._stored.read(name))
        remove_links(page, self.rules)
        return page

    def pages(self, id_: str) -> Iterator[StoredPage]:
        summary = self.summaries[id_]
        others = (each.method for each in summary.methods if self._full)
        for stem in dict.fromkeys(("index", summary.primary, "compare", "changes", *others)):
            if (name := f"series/{id_}/{stem}.html") in self._stored.listed or stem == "index":
                page = self.page(name)
                self.rules[id_].page(page)
                if stem == "index" and not page.body.select(".reply form"):
                    form = _part("share-form.html", root="../../", series=summary)
                    (page.main.article or page.main).append(form.tree)
                yield page

    def other_titles(self) -> dict[str, str]:
        """As the site's index gives them, which spares reading every series' results."""
        titles = dict.fromkeys(self._stored.manifest.series, "")
        for id_, title in _LISTED.findall(self._stored.read(_INDEX).decode(errors="replace")):
            titles[id_] = unescape(title)
        return {id_: title for id_, title in titles.items() if id_ not in self.rules}


def _part(template: str, **view: object) -> StoredPage:
    return StoredPage.parse("", render(template, Theme(""), **view))


def _index(selection: _Selection) -> StoredPage:
    """The guide's frame, which is the office's, around a list of the shared series."""
    page = StoredPage(_INDEX, selection.page(_GUIDE).tree)
    rows = [index_row(summary) for summary in selection.summaries.values()]
    page.main.clear()
    page.main.append(_part("share-index.html", root="", rows=rows).tree)
    if page.tree.title:
        page.tree.title.string = page.tree.title.get_text().replace(
            "Guide", f"{len(rows)} series", 1
        )
    return page


def _within_budget(selection: _Selection) -> tuple[bytes, list[str]]:
    for savings in _SAVINGS:
        html, notes = _assembled(selection, savings)
        if len(html) < _BUDGET * len(selection.ids):
            break
    else:
        notes.append("a series takes over 2 MB; fewer methods or a smaller logo would help")
    return html, notes + [f"to keep the file small, {saving}" for saving in savings]


def _assembled(selection: _Selection, savings: tuple[str, ...] = ()) -> tuple[bytes, list[str]]:
    own = [page for id_ in selection.ids for page in selection.pages(id_)]
    notes = list(_cautions(selection, own))
    guide.trim(manual := selection.page(_GUIDE), own)
    index = [_index(selection)] if len(selection.ids) > 1 else []
    pages, embedder = [*index, *own, manual], Embedder(selection.read)
    titles = [page.tree.title.get_text() if page.tree.title else "" for page in pages]
    # An overview comes first, since only it has every stylesheet in its place.
    scripts = {page: embedder.take_code(page) for page in (*own, *index, manual)}
    _clear_frames(pages)
    relinker = Relinker(pages, selection.read, selection.ids if _ZIPPED in savings else ())
    for page in pages:
        relinker.relink(page)
        if _NO_PHONE in savings:
            page.remove("picture > source")
    for page in pages:
        embedder.embed_pictures(page)
    notes += (f"your templates load {what}, which is left out" for what in embedder.left_out)
    views: list[dict[str, object]] = [
        {"id": shared_id(page.name), "title": title, "scripts": scripts[page]}
        for page, title in zip(pages, titles, strict=True)
    ]
    return _rendered(pages, views, embedder), notes


def _clear_frames(pages: Sequence[StoredPage]) -> None:
    """One masthead serves all pages, so that a logo is held once. No link to a file is of use."""
    for page in pages:
        page.remove(".skip, a.permalink" + ", .masthead" * (page is not pages[0]))
    for link, name, _ in pages[0].links():
        if link.find_parent(class_="masthead"):
            del link["aria-current"]
            if name == _INDEX != pages[0].name:  # With no index, it leads back from the guide.
                link["href"] = ""
                if link.find_parent("nav"):
                    link.string = "The series"


def _rendered(
    pages: Sequence[StoredPage], views: Sequence[dict[str, object]], embedder: Embedder
) -> bytes:
    masthead = pages[0].body.select_one(".masthead")
    own = built_in()
    css = "\n".join((*embedder.styles, own["assets/share.css"].decode()))
    return render(
        "share.html",
        Theme(""),
        language=pages[0].tree.html.get("lang", "en") if pages[0].tree.html else "en",
        masthead=Markup(masthead.extract().decode() if masthead else ""),
        pages=[
            view | {"html": Markup(page.body.decode_contents())}
            for page, view in zip(pages, views, strict=True)
        ],
        css=Markup(re.sub("(?i)</(?=style)", r"<\\/", css)),
        scripts=list(map(Markup, embedder.scripts)),
        starter=Markup(own["assets/share.js"].decode()),
    )


def _cautions(selection: _Selection, pages: Sequence[StoredPage]) -> Iterator[str]:
    for id_, rule in selection.rules.items():
        if rule.hidden and rule.hidden != rule.parts and len(rule.hidden) == 1:
            yield f"{id_} less its shared parts gives {min(rule.hidden)}, which is not shared"
        elif rule.hidden:
            yield f"the parts of {id_} are withheld; name them all in --only to show them"
    if named := mentions(pages, selection.other_titles()):
        yield f"notes or comments in the file name {', '.join(named)}; read them before you send it"
