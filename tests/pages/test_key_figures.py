"""The figures that open a book and a comparison, on series whose story is known."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sitegen.figures.common.book_context import BookContext
from sitegen.pages.book import key_figures as book
from sitegen.pages.common.outcomes import drawn_of, subject_of
from sitegen.pages.common.views import Gallery
from sitegen.pages.common.wording import spoken
from sitegen.pages.comparison import key_figures as comparison
from sitegen.pages.series_pages import book_chapters
from tests.figures.test_every_figure import assert_legible, strings
from tests.pages.diagnostics.test_contents import CASES, LONG, built, page, review_of, reviewed

pytestmark = pytest.mark.filterwarnings("error")


def context_of(review):
    return BookContext(drawn_of(review.primary), subject_of(review))


def keys_of(review):
    keys = book.key_figures(context_of(review), review.primary.assessment)
    return [*keys, *comparison.key_figures(review)]


def readings(review):
    return {key.anchor: key.reading for key in keys_of(review)}


@cache
def planted(additive):
    """December is 30 above a level of 100 and February 30 below; May 2006 has 15 more."""
    season = 30.0 * (LONG.seasons == 11) - 30.0 * (LONG.seasons == 1)
    values = 100 + season + np.random.default_rng(1).normal(0, 0.1, len(LONG))
    values[60] += 15
    transform = "none" if additive else "log"
    return reviewed(replace(LONG, values=values), {"transform": transform, "units": "tonnes"})


@pytest.mark.parametrize(
    ("additive", "high", "low", "units"),
    [
        (True, "30 (tonnes) above", "30 (tonnes) below", " (tonnes)"),
        (False, "30% (26 on this scale) above", "30% (−36 on this scale) below", "%"),
    ],
)
def test_the_sentences_tell_what_was_planted(additive, high, low, units):
    review = planted(additive)
    context, found = context_of(review), review.primary.assessment
    pattern, parts = (next(read(context, found)) for read in (book._pattern, book._components))
    assert f"peaks in December, typically {high}" in pattern.reading
    assert f"lowest in February, {low}" in pattern.reading
    d = review.primary.decomposition
    spike = (d.adjusted[60] - d.trend[60]) * (1 if additive else 100 / d.trend[60])
    assert f"in May 2006, when the adjusted series lies {spike:.0f}{units} above" in parts.reading


def test_the_comparison_names_the_largest_gap_between_the_adjusted_series():
    review = planted(True)
    first, second = (outcome.decomposition.adjusted for outcome in review.outcomes)
    at = int(np.abs(second - first).argmax())
    when, size, side = re.search(
        r"STL in (.*), when it lies (\S+) \(tonnes\) (\w+) X-11", readings(review)["adjusted-ratio"]
    ).groups()
    signed = float(size) * {"above": 1, "below": -1}[side]
    assert when == spoken(LONG.start + at)
    assert signed == pytest.approx(second[at] - first[at], rel=0.05)


def test_a_fault_leads_with_its_evidence():
    review = review_of("break")
    first = review.primary.assessment.grade.reasons[0]
    assert keys_of(review)[0].reading.startswith(f"{first.fault}: {first.value}.")
    assert "largest in Dec" in readings(review)["break-ratios"]


@pytest.mark.parametrize("case", CASES)
def test_pages_open_with_a_few_figures_that_stand_again_below(case):
    for name in (review_of(case).primary.method, "compare"):
        anchors = re.findall(r'<figure id="([^"]+)"', page(case, name))
        keys = [anchor for anchor in anchors if anchor.startswith("key-")]
        assert anchors[: len(keys)] == keys and (name != "compare") <= len(keys) <= 4
        assert {key.removeprefix("key-") for key in keys} <= set(anchors)
        phone = set(re.findall(r'srcset="([^"]+)"', page(case, name)))
        assert len(phone) == len(keys) and phone <= set(built(case))
    for key in keys_of(review_of(case)):
        assert_legible(key.for_phone())


def test_every_finding_that_has_a_figure_can_lead_with_it():
    review = reviewed(LONG, {"methods": ["x12"]})
    context, found = replace(context_of(review), width=344), review.primary.assessment
    sections = Gallery("x12").sections(book_chapters(review, review.primary))
    for finding in found.grade.findings:
        (key,) = book._EVIDENCE[finding.anchor](context, found)
        section = next(each for each in sections if finding.anchor in each.anchors)
        figure = key.for_phone()
        assert key.anchor == figure.anchor and key.anchor in section.anchors
        assert figure.sheet.width == 344 and not any("…" in text for text in strings(figure))
        assert_legible(figure)
