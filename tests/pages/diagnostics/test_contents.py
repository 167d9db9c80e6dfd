"""Grades, the books' diagnostics and the comparison, on ordinary and awkward series."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sitegen.core.config.theme import Theme
from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.diagnostics.registry import STATISTICS
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.diagnostics import sliding_spans
from sitegen.figures.drawing.marks import in_pixels
from sitegen.inputs.config.settings import settings_from
from sitegen.pages.common.outcomes import drawn_of
from sitegen.pages.common.views import BorrowedFigure
from sitegen.pages.comparison import contents as compare
from sitegen.pages.comparison.spread import agreement
from sitegen.pages.diagnostics import contents as diagnostics
from sitegen.pages.rendering.drafts import rendered
from sitegen.pages.series_pages import SeriesPages
from sitegen.publish.plan import catalogue
from sitegen.review.adjustment.outcomes import run_methods, with_pass_through
from sitegen.review.studies.assessment import assess
from sitegen.review.summary import summarize
from tests.figures.made_up import SUBJECT, drawn, every_figure, made_up
from tests.figures.test_every_figure import assert_legible, strings
from tests.support.projects import invented, with_values

pytestmark = pytest.mark.filterwarnings("error")

# Links from outside hang on these.
ANCHORS = "grade diagnostics sliding-spans spectrum-left seasonal-break revisions statistics"
QUICK = {"trading_day": False, "easter": False, "arima": "(0 1 1)(0 1 1)"}
LONG = invented(start="2001-05", years=12)
LATE_DECEMBERS = (LONG.seasons == 11) & (LONG.years > 2006)
NOISE = replace(LONG, values=np.random.default_rng(3).normal(100, 1, 144))

CASES = {
    "break": (replace(LONG, values=LONG.values * (1 + 0.3 * LATE_DECEMBERS)), {}),
    "quarters": (invented(start="2001-Q3", years=14), {"methods": ["x12", "sabl"]}),
    "crosses zero": (replace(LONG, values=LONG.values - 125), {}),
    "mixed modes": (LONG, {"transform": "log", "x11": {"mode": "additive"}}),
    "gaps": (with_values(LONG, dict.fromkeys([5, 100, 101, 142], np.nan)), {}),
    "two spans": (invented(years=9), {"spans": {"years": 8}}),
    "three years": (invented(years=3), {"methods": ["census-2", "x11", "stl"]}),
    "65 years": (invented(start="1950-01", years=65), {}),
    "alone": (LONG, {"methods": ["stl"]}),
    "constant": (replace(LONG, values=np.full(144, 7.0)), {}),
    "passed through": (NOISE, {"grades": {"not_seasonal": "pass"}}),
}


@cache
def review_of(case):
    return reviewed(*CASES[case])


def reviewed(series, stated):
    keys = {"methods": ["x11", "stl"], "revisions": {"years": 1}, **QUICK, **stated}
    return with_pass_through(assess(run_methods(series, settings_from(keys, catalogue(), "test"))))


def files_of(review):
    pages = SeriesPages(review, summarize(review))
    pages.overview()
    pages.compare()
    pages.book(review.primary)
    return pages.files | rendered(pages.draft.packed(), Theme("Site"), notes="")


@cache
def page(case, name):
    return built(case)[f"{name}.html"].decode()


@cache
def built(case):
    return files_of(review_of(case))


@pytest.mark.parametrize("case", CASES)
def test_every_finding_is_shown_and_leads_to_its_anchor(case):
    primary = review_of(case).primary
    book, overview = page(case, primary.method), page(case, "index")
    ids = re.findall(r' id="([^"]+)"', book)
    assert set(ANCHORS.split()) <= set(ids) and len(ids) == len(set(ids))
    for found in primary.assessment.grade.findings:
        assert found.anchor in ids
        assert f'href="{primary.method}.html#{found.anchor}"' in overview
    assert all(about.label in book for about in STATISTICS.values())
    comparison = page(case, "compare")
    assert set(re.findall(r'<img src="([^"]+)"', comparison)) <= set(built(case))
    assert not re.search(r"\b(nan|inf|None)\b", book + comparison)


@pytest.mark.parametrize("case", CASES)
def test_figures_are_whole_and_legible(case):
    review = review_of(case)
    context = BookContext(drawn_of(review.primary), SUBJECT)
    own = diagnostics.chapters(context, review.primary.assessment)
    for block in (block for chapter in own + compare.chapters(review) for block in chapter.blocks):
        if isinstance(block, Figure):
            assert_legible(block)
            assert not any(re.search(r"…|\bnan\b|\binf\b", text) for text in strings(block))


def test_a_fault_comes_with_its_advice_and_its_date():
    findings = review_of("break").primary.assessment.grade.reasons
    (found,) = (found for found in findings if found.anchor == "seasonal-break")
    for name in ("index", "x11"):
        assert f'<li class="finding {found.result}">\n<h3>{found.headline}' in page("break", name)
        assert found.advice[:20] in page("break", name)
    assert re.search(r"largest squared jump is near 200[678]", page("break", "x11"))


def test_what_was_not_computed_says_why_and_is_no_pass():
    book = page("three years", "x11")
    grade = review_of("three years").primary.assessment.grade
    results = [found.result for found in grade.findings]
    assert book.count('<li class="not-computed">') == results.count("not computed") > 0
    assert book.count('<li class="passed">') == results.count("passed")
    for start in ("Sliding spans were", "seasonal break was", "year-ahead revisions were"):
        assert re.search(f"{start} not computed: \\w+", book)
    assert "Census II was skipped" in page("three years", "compare")


@pytest.mark.parametrize(
    ("case", "name", "words"),
    [
        ("crosses zero", "x11", "percent of its mean absolute value"),
        ("crosses zero", "compare", "of the series’ mean absolute value"),
        ("two spans", "x11", "only 2 spans"),
        ("two spans", "compare", "only 2 spans"),
        ("gaps", "x11", "Refit level: coefficients and variances held"),
        ("quarters", "x12", "spectral peaks was not made"),
        ("alone", "compare", "needs results from two methods"),
        ("passed through", "compare", "Every method gives the same adjusted series"),
        ("passed through", "x11", "No spectra are drawn"),
    ],
)
def test_limits_are_stated(case, name, words):
    assert words in re.sub("<[^>]+>", "", page(case, name))


def test_the_comparison_borrows_the_revisions_figure():
    blocks = [b for chapter in compare.chapters(review_of("gaps")) for b in chapter.blocks]
    assert sum(isinstance(block, BorrowedFigure) for block in blocks) == 1
    assert [name for name in built("gaps") if "revision" in name] == [
        "figures/x11--revision-history.svg",
        "figures/x11--revision-history-phone.svg",
    ]


def test_a_failed_primary_leaves_the_others_their_table():
    review = review_of("gaps")
    first, second = review.outcomes
    files = files_of(replace(review, outcomes=(first.failed("it broke"), second)))
    assert b"X-11 failed" in files["compare.html"]
    assert b'href="stl.html#grade"' in files["compare.html"]


def test_the_opening_sentences_state_planted_differences():
    d = made_up(4, swing=0.0, level=200.0)
    rising = 200 * 1.01 ** np.arange(48)
    dip = np.where(np.arange(48) == 47, 0.96, 1.0)
    rows = {"A": rising, "B": rising * 1.02, "C": rising * dip}
    drawns = [drawn(replace(d, adjusted=row), label=name) for name, row in rows.items()]
    assert agreement(drawns) == [
        "In a typical month the highest and lowest of the 3 adjusted series differ by 2.0%, and "
        "all agree on the direction of the change in 46 of 47 months.",
        "They part most in 1993-12, by 6.0%, with B above C; on average C is closest to A "
        "(0.083%) and B farthest (2.0%).",
        "For 1993-12 they disagree on the direction: from −3.0% (C) to +1.0% (A).",
    ]
    assert agreement(drawns[:2])[2] == "For 1993-12 both show a rise: +1.0%."


def weighed(d):
    outlier, shift = np.zeros((2, len(d)))
    outlier[10], shift[20] = 0.9, 0.4
    return replace(d, extras=(OutlierProbabilities(outlier, shift),))


def assert_stems(panel, d):
    tips = np.column_stack((panel.x_pixels(d.times[[10, 20]]), panel.y_pixels([0.9, -0.4])))
    assert in_pixels(panel.marks)[-1][1::2] == pytest.approx(tips)


def test_probabilities_are_drawn_for_whatever_has_them():
    d = weighed(made_up(9, seed=1))
    figures = every_figure([drawn(made_up(9, full=True)), drawn(d, 1)])
    (panel,) = figures["outlier-probabilities"].sheet.panels
    assert_stems(panel, d)
    primary = review_of("gaps").primary
    spans = primary.assessment.spans
    spans = replace(spans, spans=tuple(map(weighed, spans.spans)))
    figure = sliding_spans.outliers(BookContext(drawn_of(primary), SUBJECT), spans)
    for panel, span in zip(figure.sheet.panels, spans.spans, strict=True):
        assert_stems(panel, span)
