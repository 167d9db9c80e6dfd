"""When a sign-off holds. The stored one is from version 0.1.0, which graded "uncertain"."""

import zipfile
from dataclasses import replace
from types import SimpleNamespace
from typing import get_args

import pytest

from sitegen.diagnostics.grading.grades import GradeName
from sitegen.publish import plan
from sitegen.review.fingerprint import OUT_OF_DATE, fingerprint
from sitegen.review.pipeline import adjust_series
from sitegen.review.summary import summarize
from tests.support.projects import ROOT

GRADES = get_args(GradeName)


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signed")
    zipfile.ZipFile(ROOT / "tests/publish/published-0.1.0.zip").extractall(folder)
    [entry] = plan.load(folder / "inputs").entries
    return adjust_series(entry)


def with_primary(review, **changes):
    return replace(review, outcomes=(replace(review.primary, **changes),))


def graded(review, name):
    grade = SimpleNamespace(name=name, reasons=())
    return with_primary(review, assessment=SimpleNamespace(grade=grade, numbers={}))


def signoff_status(review):
    return summarize(review).signoff


@pytest.mark.parametrize("grade", GRADES)
def test_an_earlier_sign_off_holds_whatever_the_grade(review, grade):
    assert signoff_status(graded(review, grade)) == "accepted"


@pytest.mark.parametrize("component", ["original", "adjusted"])
def test_an_earlier_sign_off_lapses_with_its_numbers(review, component):
    d = review.primary.decomposition
    values = getattr(d, component).copy()
    values[-1] += 1
    moved = with_primary(review, decomposition=replace(d, **{component: values}))
    assert signoff_status(graded(moved, "uncertain")) == OUT_OF_DATE


@pytest.mark.parametrize("then", GRADES)
def test_a_new_sign_off_lapses_with_its_grade(review, then):
    signed = review.settings.signoff.model_copy(
        update={"fingerprint": fingerprint(graded(review, then))}
    )
    review = replace(review, settings=review.settings.model_copy(update={"signoff": signed}))
    assert [now for now in GRADES if signoff_status(graded(review, now)) == "accepted"] == [then]


@pytest.mark.parametrize(
    ("count", "gap", "expected"),
    [(1, 1e-9, "accepted"), (3, 1e-13, "accepted"), (1, 1e-7, OUT_OF_DATE)],
)
def test_a_sign_off_holds_where_values_are_rounded_the_other_way(review, count, gap, expected):
    def with_halves(side):
        d = review.primary.decomposition
        values = d.adjusted.copy()
        values[:count] = 123.4565 * (1 + side * gap)
        return graded(with_primary(review, decomposition=replace(d, adjusted=values)), "good")

    then, now = with_halves(-1), with_halves(1)
    assert fingerprint(then) != fingerprint(now)
    signed = review.settings.signoff.model_copy(update={"fingerprint": fingerprint(then)})
    now = replace(now, settings=now.settings.model_copy(update={"signoff": signed}))
    assert signoff_status(now) == expected
