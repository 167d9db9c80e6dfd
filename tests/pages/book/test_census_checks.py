"""The sections that the 1958 methods add to their books."""

import re
from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.pages.book import census_checks
from sitegen.pages.book import contents as book
from sitegen.pages.common.views import Table
from tests.figures.made_up import SUBJECT, drawn
from tests.figures.test_every_figure import assert_legible, strings
from tests.methods.census import paper
from tests.support.projects import invented, with_values

pytestmark = pytest.mark.filterwarnings("error")

# Links from outside hang on these.
ANCHORS = ["neighbour-ratios", "moving-years", "link-relatives", "yearly-correlations"]


def times(factor, series):
    return replace(series, values=series.values * factor)


CASES = {
    "six years": (invented(start="2001-12", years=6), "auto"),
    "quarters": (invented(start="2001-Q3", years=6), 0.5),
    "110 years": (invented(start="1900-01", years=110), "auto"),
    "gaps": (with_values(invented(), dict.fromkeys(range(5, 84, 24), np.nan)), "log"),
    "huge": (times(1e11, paper.original()), "none"),
    "tiny": (times(-1e-11, invented()), "none"),
    "constant": (replace(invented(), values=np.full(84, 7.0)), "auto"),
    "zero": (times(0, invented()), "none"),
}


def context(series, method, transform="auto"):
    d = sitegen.adjust(series, method, transform=transform, trading_day=False, easter=False)
    return BookContext(drawn(d), SUBJECT)


def blocks(found, kind):
    every = (block for chapter in census_checks.chapters(found) for block in chapter.blocks)
    return [block for block in every if isinstance(block, kind)]


@pytest.mark.parametrize("method", ["census-1", "census-2", "regression"])
@pytest.mark.parametrize("case", CASES)
def test_sections_are_whole_and_legible(case, method):
    series, transform = CASES[case]
    found = context(series, method, transform)
    figures, tables = blocks(found, Figure), blocks(found, Table)
    assert [figure.anchor for figure in figures[:4]] == ([] if method == "regression" else ANCHORS)
    assert len(tables[0].rows) == series.frequency
    for figure in figures:
        assert_legible(figure)
        assert figure.sheet.svg()
        assert not any(re.search(r"…|\bnan\b|\binf\b", text) for text in strings(figure))


def test_the_papers_example_gets_its_averages_and_constant_factors():
    found = context(paper.original(), "census-2")
    averages, constant = blocks(found, Table)
    assert averages.rows[0] == ("Jan", "107.3", "100.4")
    assert sum(float(row[1]) for row in constant.rows) == pytest.approx(1200, abs=0.3)
    assert blocks(found, Figure)[-1].anchor == "constant-factors"
    assert "census-checks" in [chapter.anchor for chapter in book.chapters(found)]


def test_a_decomposition_without_the_extras_gets_nothing():
    assert list(census_checks.chapters(context(invented(), "stl"))) == []
