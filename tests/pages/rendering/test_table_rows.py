"""A table's rows, written by the macro of parts.html."""

import pytest
from jinja2.sandbox import SandboxedEnvironment

from sitegen.pages.rendering.table_rows import table_rows

MACROS = """{% macro cell(view) %}<b>{{ view.text }}</b>{% endmacro -%}
{% macro group(name) %}<i>{{ name }}</i>{% endmacro %}"""


def written(call, *rows):
    environment = SandboxedEnvironment(autoescape=True)
    environment.filters["table_rows"] = table_rows
    return environment.from_string(MACROS + "{{ rows | " + call + " }}").render(rows=rows)


def test_text_stays_text_and_only_unusual_cells_have_a_class():
    rows = ["<i>", "5%s", {"text": "a&b"}, "'"], ["<"], ["a", "%d"], ["a", ">"]
    assert written("table_rows([1, 2], true, cell, group)", *rows) == (
        '<tr><th scope="row">&lt;i&gt;</th><td>5%s</td><td><b>a&amp;b</b></td>'
        '<td class="words">&#39;</td></tr>\n<i>&lt;</i>'
        '<tr><th scope="row">a</th><td>%d</td></tr>\n<tr><th scope="row">a</th><td>&gt;</td></tr>\n'
    )


@pytest.mark.parametrize("macros", ["range, group", "cell, range"])
def test_only_a_macro_may_write_the_cells(macros):
    with pytest.raises(TypeError, match="needs macros"):
        written(f"table_rows([], true, {macros})", [3])
