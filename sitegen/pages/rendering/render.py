"""Fill the templates."""

import io
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from jinja2 import DictLoader, Environment, StrictUndefined, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment

from sitegen.core.config.theme import Theme
from sitegen.core.errors import UsageError
from sitegen.core.version import __version__
from sitegen.pages.common import wording
from sitegen.pages.guide import plot_guide, term_links
from sitegen.pages.rendering.built_in_templates import built_in
from sitegen.pages.rendering.colours import readable
from sitegen.pages.rendering.compiled_templates import CompiledTemplates
from sitegen.pages.rendering.escaping import PlainEscaping
from sitegen.pages.rendering.notes import clean_markdown
from sitegen.pages.rendering.table_rows import table_rows

_PIECES_AT_ONCE = 4096


def render(template: str, theme: Theme, /, **view: object) -> bytes:
    try:
        return _joined(_environment(theme).get_template(template).generate(view))
    except Exception as error:
        if not any(name.endswith(".html") for name, _ in theme.files):
            raise
        where = (
            f"{error.name}, line {error.lineno}"
            if isinstance(error, TemplateSyntaxError)
            else template
        )
        raise UsageError(f"[site] templates: {where}: {error}; mend your template") from None


def _joined(pieces: Iterator[str]) -> bytes:
    """Some at a time: the pieces of a long index take many times the memory of the page."""
    page = io.BytesIO()
    while some := list(islice(pieces, _PIECES_AT_ONCE)):
        page.write("".join(some).encode())
    return page.getvalue()


def assets(theme: Theme) -> dict[str, bytes]:
    return {name: data for name, data in _files(theme).items() if name.startswith("assets/")}


def _files(theme: Theme) -> dict[str, bytes]:
    """The built-in templates and assets, overridden by the theme's.

    An office's own template can extend the one that it replaces, as `sitegen/NAME`.
    """
    own = built_in()
    return own | {f"sitegen/{name}": data for name, data in own.items()} | dict(theme.files)


def _source(name: str, content: bytes, theme: Theme) -> str:
    """A template's text. The built-in ones lose their indentation, which no page needs."""
    text = content.decode("utf-8-sig")
    return text if name in dict(theme.files) else re.sub(r"(?m)^ +", "", text)


@lru_cache(4)
def _environment(theme: Theme) -> Environment:
    files = _files(theme)
    # A project may have come from someone else, and its templates must not run their code.
    kind = (
        SandboxedEnvironment
        if any(name.endswith(".html") for name, _ in theme.files)
        else Environment
    )
    environment = kind(
        loader=DictLoader(
            {k: _source(k, v, theme) for k, v in files.items() if k.endswith(".html")}
        ),
        bytecode_cache=CompiledTemplates() if kind is Environment else None,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.code_generator_class = PlainEscaping
    environment.globals.update(
        version=__version__, site_title=theme.title, accent=theme.accent, logo=theme.logo
    )
    environment.globals["contact"] = theme.contact
    environment.filters.update(
        markdown=clean_markdown,
        number=wording.number,
        signed=wording.signed,
        sentence=wording.sentence,
        terms=term_links.pieces,
        plot_entry=plot_guide.entry_for,
        readable=readable,
        table_rows=table_rows,
    )
    return environment
