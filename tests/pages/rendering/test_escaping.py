import numpy as np
from jinja2 import Environment
from markupsafe import Markup

from sitegen.pages.rendering.escaping import PlainEscaping

SOURCE = """{% macro bold(text) %}<b>{{ text }}</b>{% endmacro %}{% set held %}{{ x }}{% endset %}
{{ x }} {{ bold(x) }} {{ bold(bold(x)) ~ x }} {{ held }} {{ x | e | e }} {{ [x, held] | join }}
{% filter upper %}{{ x }}{% endfilter %}{% block own %}{{ x }}{% endblock %}{{ self.own() }}"""


def test_templates_write_what_they_write_with_jinjas_own_escaping():
    usual, ours = Environment(autoescape=True), Environment(autoescape=True)
    ours.code_generator_class = PlainEscaping
    usual, ours = usual.from_string(SOURCE), ours.from_string(SOURCE)
    assert ours.root_render_func.__globals__["escape"].__name__ == "escaped"
    texts = map("".join, np.random.default_rng(0).choice(list("<>&'\"aé;"), (50, 6)))
    for value in (*texts, Markup("<i>&amp;"), np.str_("<"), 1.5, None, ["<"]):
        assert ours.render(x=value) == usual.render(x=value)
