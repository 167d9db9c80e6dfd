"""A table's rows, written by the macro of parts.html."""

import pytest
from jinja2.sandbox import SandboxedEnvironment

from sitegen.pages.rendering.table_rows import table_row


def written(call, row):
    environment = SandboxedEnvironment(autoescape=True)
    environment.filters["table_row"] = table_row
    source = "{% macro cell(view) %}<b>{{ view.text }}</b>{% endmacro %}{{ row | " + call + " }}"
    return environment.from_string(source).render(row=row)


def test_text_stays_text_and_only_unusual_cells_have_a_class():
    assert written("table_row([1, 2], true, cell)", ["<i>", "5%s", {"text": "a&b"}, "'"]) == (
        '<tr><th scope="row">&lt;i&gt;</th><td>5%s</td><td><b>a&amp;b</b></td>'
        '<td class="words">&#39;</td></tr>'
    )


def test_only_a_macro_may_write_the_cells():
    with pytest.raises(TypeError, match="needs a macro"):
        written("table_row([], true, range)", [3])
