"""Escape what a template writes. Jinja makes a Markup of each piece, which is slow."""

from jinja2.compiler import CodeGenerator, Frame
from jinja2.nodes import Template
from markupsafe import Markup, escape


def escaped(value: object) -> str:
    """The text of `markupsafe.escape`, for what goes straight into a page."""
    if type(value) is not str:
        return value if type(value) is Markup else escape(value)
    value = value.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return value.replace("'", "&#39;").replace('"', "&#34;")


class PlainEscaping(CodeGenerator):
    """Compiles templates that call `escaped` in the place of Jinja's `escape`."""

    def visit_Template(self, node: Template, frame: Frame | None = None) -> None:
        super().visit_Template(node, frame)
        self.writeline(f"from {__name__} import escaped as escape")
