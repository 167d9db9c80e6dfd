"""The marks on values that are out of range, in a book and in the comparison."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from sitegen.diagnostics.common.statistic import Statistic
from sitegen.inputs.config.settings import settings_from
from sitegen.pages import pdf
from sitegen.pages.common.views import Cell
from sitegen.pages.diagnostics import statistics
from sitegen.publish.plan import catalogue
from tests.pages.diagnostics.test_contents import page, review_of


def marks(row):
    return [isinstance(cell, Cell) and cell.out_of_range for cell in row[1:]]


def settings(**grades):
    return settings_from({"grades": grades}, catalogue(), "test")


@pytest.mark.parametrize(
    ("key", "statistic", "grades", "out"),
    [
        ("m1", Statistic(1.0), {}, False),
        ("m1", Statistic(1.01), {"q": [2, 3]}, True),
        ("m1", Statistic(None, absent="no"), {}, False),
        ("q", Statistic(1.1), {}, True),
        ("q", Statistic(1.1), {"q": [2, 3]}, False),
        ("m7", Statistic(0.6), {"m7": [0.5, 3]}, True),
        ("qs_adjusted", Statistic(7, 0.03), {}, False),
        ("qs_adjusted", Statistic(7, 0.03), {"residual_p": [0.05, 0.01]}, True),
        ("qs_adjusted", Statistic(1, 0.6, without_outliers=Statistic(12, 0.002)), {}, True),
        ("qs_original", Statistic(1, 0.6), {}, True),
        ("qs_original", Statistic(1, 0.6, without_outliers=Statistic(50, 1e-9)), {}, False),
        ("trading_day_f", Statistic(4, 0.002), {}, True),
        ("seasonal_peaks", Statistic(1), {}, True),
        ("identifiable", Statistic(0.5), {}, True),
        ("adj_rough", Statistic(99), {}, False),
    ],
)
def test_a_value_is_marked_by_the_limit_in_force(key, statistic, grades, out):
    found = SimpleNamespace(
        statistics={key: statistic}, evidence=SimpleNamespace(settings=settings(**grades))
    )
    (row,) = statistics.tests_table("", found, [key]).rows
    assert any(marks(row)) == out == any("†" in pdf._cell(cell) for cell in row)
    assert ("without outliers" in pdf._cell(row[2])) == bool(statistic.without_outliers)


def test_the_comparison_marks_each_method_by_its_own_limits():
    review = review_of("break")
    strict = settings(q=[0.001, 0.002], break_ratio=[0.001, 0.002])
    outcomes = tuple(
        replace(
            o,
            assessment=replace(o.assessment, evidence=replace(o.assessment.evidence, settings=own)),
        )
        for o, own in zip(
            review.outcomes, (strict, settings(q=[3, 3], break_ratio=[1e6, 1e6])), strict=True
        )
    )
    (chapter,) = statistics.compared(replace(review, outcomes=outcomes))
    rows = {row[0].text: row for row in chapter.blocks[0].rows if isinstance(row[0], Cell)}
    assert marks(rows["Q"]) == marks(rows["Seasonal break ratio"]) == [True, False]
    for column, outcome in enumerate(outcomes, 1):
        own = statistics.marked("", "break_ratio", outcome.assessment)
        assert marks(("", own)) == [marks(rows["Seasonal break ratio"])[column - 1]]
    assert rows["Q"][0].small.split() == [
        "acceptable:",
        "≤",
        "0.001",
        "or",
        "≤",
        "3,",
        "by",
        "method",
    ]


@pytest.mark.parametrize("name", ["x11", "compare"])
def test_a_mark_is_a_sign_with_a_legend(name):
    markup = page("break", name)
    assert 'aria-label="out of range:">†</span>' in markup and "† marks a value outside" in markup
