"""Templates, and the cleaning of users' Markdown."""

from functools import cache
from pathlib import Path

import markdown
import nh3
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from sitegen.core.version import __version__
from sitegen.pages import wording

# No images or frames: the site must make no request to another host.
_TAGS = {
    *("a", "abbr", "b", "blockquote", "br", "code", "dd", "del", "dl", "dt", "em", "hr", "i"),
    *("h2", "h3", "h4", "h5", "h6", "li", "ol", "p", "pre", "strong", "sub", "sup", "ul"),
    *("table", "tbody", "td", "th", "thead", "tr"),
}


def template_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    packaged = Path(__file__).parent / "templates"
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "templates"


def render(template: str, **view: object) -> bytes:
    return _environment().get_template(template).render(view).encode()


def assets() -> dict[str, bytes]:
    files = sorted((template_folder() / "assets").iterdir())
    return {f"assets/{file.name}": file.read_bytes() for file in files}


def clean_markdown(text: str) -> Markup:
    """Raw HTML in the text stays text, and an image becomes a link to it."""
    converter = markdown.Markdown(
        extensions=["tables", "fenced_code", "toc"],
        extension_configs={"toc": {"baselevel": 2, "marker": ""}},
    )
    converter.preprocessors.deregister("html_block")
    converter.inlinePatterns.deregister("html")
    html = converter.convert(text.replace("![", "["))
    return Markup(nh3.clean(html, tags=_TAGS, url_schemes={"http", "https", "mailto"}))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(template_folder()),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["version"] = __version__
    environment.filters.update(
        markdown=clean_markdown,
        number=wording.number,
        signed=wording.signed,
        sentence=wording.sentence,
    )
    return environment
