"""The section that a structural model adds to its book, and its part of results.json."""

import json

import numpy as np
import pytest

from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.methods.structural import Structural
from sitegen.pages.book import contents as book
from sitegen.pages.book import structural
from sitegen.pages.common.views import Table
from tests.figures.made_up import SUBJECT, drawn
from tests.figures.test_every_figure import assert_legible, strings
from tests.pages.book.test_census_checks import CASES, context
from tests.support.models import adjust
from tests.support.planted_events import planted, simulated
from tests.support.projects import example, invented, run, write_series

pytestmark = pytest.mark.filterwarnings("error")

# Links from outside hang on these.
ANCHORS = ["event-probabilities", "adjusted-interval", "trend-interval"]


def blocks(found, kind):
    (chapter,) = structural.chapters(found)
    return [block for block in chapter.blocks if isinstance(block, kind)]


@pytest.mark.parametrize("case", CASES)
def test_figures_are_whole_and_legible(case):
    series, transform = CASES[case]
    figures = blocks(context(series, "trig-6", transform), Figure)
    assert [figure.anchor for figure in figures] == ANCHORS
    for figure in figures:
        assert_legible(figure)


def test_the_section_shows_the_fit():
    found = context(example("variety-stores"), "trig-6", "log")
    variances, events = blocks(found, Table)
    own = found.drawn.decomposition.extra(Structural).parameters.variances
    shown = [float(row[1]) for row in variances.rows]
    assert shown == pytest.approx(1e4 * own, rel=1e-3, abs=1e-6)
    assert next(float(row[2]) for row in events.rows if row[0] == "1976-04") > 0.9
    assert "1976-04" in strings(blocks(found, Figure)[0])
    assert "structural-model" in [chapter.anchor for chapter in book.chapters(found)]


def test_ramps_have_a_panel_and_a_column():
    series = planted(simulated()[0], slice(50, None), 4.0 * np.arange(1, 47))
    found = BookContext(drawn(adjust(series, "trig-1", structural={"ramps": "separate"})), SUBJECT)
    (_, events), figure = blocks(found, Table), blocks(found, Figure)[0]
    assert events.columns == ("Period", "Outlier", "Level shift", "Ramp")
    assert next(float(row[3]) for row in events.rows if row[0] == "2004-03") > 0.9
    assert "2004-03" in strings(figure)
    assert_legible(figure)


def test_other_methods_have_no_such_section():
    assert not list(structural.chapters(context(invented(), "stl")))


@pytest.mark.parametrize("mixture", ["true", "false"])
def test_results_hold_the_fit(tmp_path, mixture):
    source = write_series(tmp_path / "in", invented())
    options = "--methods", "bsm", "--jobs", 1, "--set", f"structural.mixture={mixture}"
    assert run("build", source, "-o", tmp_path / "out", *options).exit_code == 0
    folder = tmp_path / "out/series/sales"
    listed = json.loads((folder / "results.json").read_text())["methods"]["bsm"]["choices"]
    choices, page = {c["name"]: c["value"] for c in listed}, (folder / "bsm.html").read_text()
    variances = dict(pair.split() for pair in choices["Variances"].split(", "))
    assert list(variances) == ["irregular", "level", "slope", "seasonal"]
    assert float(variances["irregular"]) == pytest.approx(0.01**2, rel=0.4)
    assert choices["Optimizer"] == "converged"
    assert choices["AIC"].replace("-", "−") in page
    assert (
        ("Prior probabilities" in choices) == ("event-probabilities" in page) == (mixture == "true")
    )
