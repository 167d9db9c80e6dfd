"""Read a built site as a browser would."""

from html.parser import HTMLParser
from urllib.parse import urlsplit


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def all(self, name):
        return [attrs for tag, attrs in self.tags if tag == name]

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]


def broken_links(site):
    """Links that name no file or no anchor, and anything loaded from another host."""
    pages = {path.resolve(): Page(path) for path in site.rglob("*.html")}
    broken = []
    for path, page in pages.items():
        outward = {a["href"] for a in page.all("a") if urlsplit(a.get("href", "")).scheme}
        for link in {*page.values("href"), *page.values("src")} - outward:
            url = urlsplit(link)
            target = (path.parent / url.path).resolve() if url.path else path
            found = target.is_file() and target.is_relative_to(site.resolve())
            if not found or (url.fragment and url.fragment not in pages[target].values("id")):
                broken.append((path.name, link))
    return broken
