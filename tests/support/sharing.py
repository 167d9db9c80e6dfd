"""A small project with a total and its parts, an office's own look, and two releases."""

from tests.support.projects import invented, run, write_series
from tests.support.releases import build, configure

CONFIG = """
[site]
contact = "desk@example.org"
logo = "logo.svg"
templates = "office"

[series.total]
methods = ["x11", "indirect"]
books = "full"

[series.walnuts]
title = "Shelled kernels"

[aggregates.total]
parts = ["walnuts", "quinces"]
rake = "period"
"""
OFFICE = {
    "base.html": """{% extends "sitegen/base.html" %}
{% block head %}<link rel="stylesheet" href="{{ root }}assets/office.css">
<script src="{{ root }}assets/office.js" defer></script>{% endblock %}
{% block footer %}<p id="desk">Ask our desk.</p>
<ul><li><a href="{{ root }}series/quinces/index.html">Our quinces</a></li></ul>{% endblock %}""",
    "assets/office.css": '@import "more.css"; /* { */ #desk { background: url(logo.svg) #fff; }',
    "assets/more.css": "@media screen { footer #desk { color: #123456; } }",
    "assets/office.js": 'document.getElementById("desk").title = "</script>";',
}


def project(folder, earlier=False):
    """The site is in `site`, its source in `source`, and its archive is `site.zip`."""
    source = folder / "source"
    configure(source, ["x11"], CONFIG)
    for seed, id_ in enumerate(("walnuts", "quinces")):
        write_series(source, invented(id_, "2001-Q1", 8, seed))
    (source / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"/>')
    for name, text in OFFICE.items():
        (source / "office" / name).parent.mkdir(parents=True, exist_ok=True)
        (source / "office" / name).write_text(text)
    if earlier:
        config = source / "sitegen.toml"
        text = config.read_text()
        config.write_text(text.replace('"walnuts", "quinces"', '"quinces", "walnuts"'))
        build(source, folder / "earlier", "--only", "total")
        config.write_text(text)
    previous = ("--previous", folder / "earlier") if earlier else ()
    build(source, folder / "site", "--archive", folder / "site.zip", *previous)
    return folder


def share(site, target, *arguments, status=0):
    result = run("share", site, "-o", target, *arguments)
    assert result.exit_code == status, result.stderr
    return result.stderr
