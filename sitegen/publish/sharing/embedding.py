"""Put the pictures, styles, scripts and data that pages load into the pages themselves."""

import base64
import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import quote

from bs4 import Tag

from sitegen.publish.sharing.stored_page import StoredPage, resolved

_TEXTS = {"svg": "image/svg+xml", "csv": "text/csv", "json": "application/json"}
_KINDS = _TEXTS | {"jpg": "image/jpeg", "zip": "application/zip", "pdf": "application/pdf"}
_KINDS |= {name: f"image/{name}" for name in ("png", "jpeg", "gif", "webp")}
# Text is a third shorter with only the characters escaped that an address cannot hold.
_UNESCAPED = ' !"$()*+,/:;<=>?@[]^`{|}'
_UNSUPPORTED = "iframe, frame, object, embed, video, audio, base, link, meta"

_STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
_COMMENT = re.compile(rf"({_STRING})|/\*.*?\*/", re.DOTALL)
_ADDRESS = rf"(?:url\(\s*({_STRING}|[^)]*?)\s*\)|({_STRING}))"
_IMPORT = re.compile(rf"@import\s*{_ADDRESS}[^;]*;", re.IGNORECASE)
_URL = re.compile(rf"url\(\s*({_STRING}|[^)]*?)\s*\)", re.IGNORECASE)
_SELECTOR = re.compile(r"(?:^|(?<=[{};]))\s*+[^{};@][^{};]*+\{")
_ID = re.compile(rf"({_STRING})|#([\w-]+)")


def data_url(name: str, content: bytes, as_text: bool = True) -> str:
    suffix = name.rpartition(".")[2].lower()
    kind = _KINDS.get(suffix, "application/octet-stream")
    if as_text and suffix in _TEXTS:
        return f"data:{kind};charset=utf-8,{quote(content, _UNESCAPED)}"
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def zipped(name: str, content: bytes) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        member = zipfile.ZipInfo(posixpath.basename(name))
        member.create_system, member.external_attr = 3, 0o100644 << 16
        archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


@dataclass
class Embedder:
    """The styles and scripts that it has taken out of pages, each once, and what it `left_out`.

    `read` gives a file of the site, or None for one that the shared file must not or cannot hold.
    """

    read: Callable[[str], bytes | None]
    styles: dict[str, None] = field(default_factory=dict)
    scripts: dict[str, int] = field(default_factory=dict)
    left_out: dict[str, None] = field(default_factory=dict)

    def take_code(self, page: StoredPage) -> list[int]:
        """Take a page's styles and scripts. Returns the numbers of its scripts."""
        for element in page.tree.select("link[rel~=stylesheet][href], style"):
            origin, css = self._text(page.name, element.extract(), "href")
            css, media = self._css(origin, css), element.get("media")
            self.styles[f"@media {media} {{\n{css}}}" if media else css] = None
        numbers = []
        for element in page.tree.select("script"):
            code = self._text(page.name, element.extract(), "src")[1]
            if element.get("type", "text/javascript") != "text/javascript":
                self.left_out[f"a script of the type {element['type']}"] = None
            elif code:
                code = re.sub(r"(?i)<(?=/script|!--)", r"\\x3c", code)
                numbers.append(self.scripts.setdefault(code, len(self.scripts)))
        return numbers

    def embed_pictures(self, page: StoredPage) -> None:
        for element in page.body.select(_UNSUPPORTED):
            if address := element.extract().get("src") or element.get("data"):
                self.left_out[str(address)] = None
        for element in page.body.select("[style]"):
            element["style"] = self._with_urls(page.name, str(element["style"]))
        for source in page.body.select("source"):  # Such as a figure's form for a phone.
            if found := self._file(page.name, str(source.get("srcset", ""))):
                source["srcset"] = data_url(*found, as_text=False)
            else:
                source.extract()
        for picture in page.body.select("img[src]"):
            del picture["srcset"], picture["loading"]
            if str(picture["src"]).startswith("data:"):
                continue
            if found := self._file(page.name, str(picture["src"])):
                picture["src"] = data_url(*found)
            else:
                picture.extract()

    def _file(self, origin: str, address: str) -> tuple[str, bytes] | None:
        if (target := resolved(origin, address)) and (content := self.read(target[0])) is not None:
            return target[0], content
        self.left_out[address] = None
        return None

    def _text(self, origin: str, element: Tag, attribute: str) -> tuple[str, str]:
        """The name of the file that an element loads, with its text; or the element's own."""
        if not element.has_attr(attribute):
            return origin, str(element.string or "")
        name, content = self._file(origin, str(element[attribute])) or (origin, b"")
        return name, content.decode("utf-8-sig", "replace")

    def _css(self, origin: str, css: str, within: tuple[str, ...] = ()) -> str:
        css, imported = _COMMENT.sub(lambda found: found[1] or "", css), ""
        for match in _IMPORT.finditer(css):
            found = self._file(origin, (match[1] or match[2] or "").strip("\"'"))
            if found and found[0] not in within:
                text = found[1].decode("utf-8-sig", "replace")
                imported += self._css(found[0], text, (*within, found[0]))
        css = _SELECTOR.sub(lambda found: _ID.sub(_by_own_id, found[0]), _IMPORT.sub("", css))
        return imported + self._with_urls(origin, css)

    def _with_urls(self, origin: str, css: str) -> str:
        def embedded(match: re.Match[str]) -> str:
            if (address := match[1].strip("\"'")).startswith(("data:", "#")):
                return match[0]
            found = self._file(origin, address)
            return f"url({data_url(*found, as_text=False)})" if found else "none"

        return _URL.sub(embedded, css)


def _by_own_id(found: re.Match[str]) -> str:
    """Ids gain their page's name, and data-id keeps the old one. This selector weighs as before."""
    return found[1] or f':is(#{found[2]},[data-id="{found[2]}"])'
