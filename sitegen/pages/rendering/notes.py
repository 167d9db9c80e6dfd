"""Users' Markdown as safe HTML."""

import re
from functools import cache
from urllib.parse import unquote

import markdown
import nh3
from markdown.extensions.toc import slugify_unicode
from markupsafe import Markup

from sitegen.pages.rendering.built_in_templates import built_in

_HEADINGS = ("h2", "h3", "h4", "h5", "h6")
# No images or frames: the site must make no request to another host.
_TAGS = {
    *("a", "abbr", "b", "blockquote", "br", "code", "dd", "del", "dl", "dt", "em", "hr", "i"),
    *(*_HEADINGS, "li", "ol", "p", "pre", "strong", "sub", "sup", "ul"),
    *("table", "tbody", "td", "th", "thead", "tr"),
}
_ATTRIBUTES = {
    **{"a": {"href", "title"}, "ol": {"start"}, "td": {"align"}, "th": {"align"}},
    **{heading: {"id"} for heading in _HEADINGS},
}
_OVERVIEW_FIGURES = ("adjusted", "latest-split")


def clean_markdown(text: str) -> Markup:
    """Markdown as safe HTML. Raw HTML stays text, and an image becomes a link to it.

    A heading whose anchor the page may need gets `note-` before it, and the note's links follow.
    """
    html = _converted(text)
    taken = _page_anchors().intersection(re.findall(r'<h\d id="([^"]*)"', html))

    def moved(tag: str, attribute: str, value: str) -> str:
        if attribute == "id" and value in taken:
            return f"note-{value}"
        if attribute == "href" and value.startswith("#") and unquote(value[1:]) in taken:
            return f"#note-{value[1:]}"
        return value

    schemes = {"http", "https", "mailto"}
    return Markup(
        nh3.clean(
            html, tags=_TAGS, attributes=_ATTRIBUTES, attribute_filter=moved, url_schemes=schemes
        )
    )


def _converted(text: str) -> str:
    converter = markdown.Markdown(
        extensions=["tables", "fenced_code", "toc"],
        extension_configs={
            "tables": {"use_align_attribute": True},
            "toc": {"baselevel": 2, "marker": "", "slugify": slugify_unicode},
        },
    )
    converter.preprocessors.deregister("html_block")
    converter.inlinePatterns.deregister("html")
    return converter.convert(text.replace("![", "["))


@cache
def _page_anchors() -> frozenset[str]:
    templates = (data.decode() for name, data in built_in().items() if name.endswith(".html"))
    return frozenset((*re.findall(r' id="([\w-]+)"', "".join(templates)), *_OVERVIEW_FIGURES))
