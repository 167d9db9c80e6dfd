"""The project that the browser tests read: short, long, quarterly, additive and odd series."""

from dataclasses import replace

import numpy as np

from tests.support.projects import example, invented, run, with_values, write_series

ACCENT = "#f2b705"
LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 30">'
    f'<rect width="90" height="30" fill="{ACCENT}"/></svg>'
)
CONFIG = f"""
[site]
title = "The Statistical Office of a Country with a Long Name"
accent = "{ACCENT}"
logo = "logo.svg"
templates = "office"

[defaults]
methods = ["x12", "sabl"]
revisions.years = 1

[series.hardware]
title = "Wholesale sales of hardware, plumbing and heating equipment and supplies"
units = "million dollars"
group = "Trade"
methods = ["x12", "canonical", "sabl", "trig-6", "census-2", "stl"]
events = ["ao1974-11..1975-02"]

[series.short]
title = "Cafés"
group = "Trade"
methods = ["x12", "census-2", "stl"]

[series.long]
methods = ["x11", "stl"]

[series.quarterly]
group = "Energy & <heat>"
methods = ["canonical", "x11"]

[series.additive]
units = "thousand persons, arrivals less departures"
transform = "none"

[series.noise]
methods = ["stl"]
grades.not_seasonal = "pass"
"""
FOOTER = '{% extends "sitegen/base.html" %}{% block footer %}<p>Ask our desk.</p>{% endblock %}'


def _series():
    additive = invented("additive", years=11, seed=3)
    additive = replace(additive, values=1e4 * (additive.values - 120))
    return [
        replace(example("hardware-sales"), id="hardware"),
        replace(example("uk-gas"), id="quarterly"),
        invented("short", "2020-11", years=3),
        invented("long", "1950-04", years=70, seed=2),
        with_values(additive, dict.fromkeys([40, 130], np.nan)),
        replace(invented("noise"), values=np.random.default_rng(3).normal(100, 1, 84)),
        invented("tiny", years=1),
    ]


def build(folder):
    """Two releases, so that the second, in `site`, has the pages of changes too."""
    source = folder / "source"
    for series in _series():
        write_series(source, series)
    (source / "office").mkdir(exist_ok=True)
    for name, text in {
        "sitegen.toml": CONFIG,
        "logo.svg": LOGO,
        "office/base.html": FOOTER,
        "hardware.md": "A strike held back **deliveries**.\n\n| a | b |\n| - | - |\n| 1 | 2 |\n",
    }.items():
        (source / name).write_text(text, encoding="utf-8")
    earlier = ("--only", "quarterly", "--set", 'span=["1960-Q1", "1986-Q2"]')
    for arguments in (
        ("-o", folder / "earlier", *earlier),
        ("-o", folder / "site", "--previous", folder / "earlier"),
    ):
        result = run("build", source, "--jobs", 1, *arguments)
        assert result.exit_code == 0, result.stderr
