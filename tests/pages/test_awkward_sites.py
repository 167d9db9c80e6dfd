"""Whole sites for a few awkward series. The benchmark of the same name builds them all."""

import csv

import pytest

from sitegen.review.adjustment.notices import NEGATIVE
from tests.support.awkward import NAMES, awkward, build, faults_in
from tests.support.projects import rows, run
from tests.support.sites import Page


@pytest.mark.parametrize(
    ("kind", "frequency"),
    [("all zero", 4), ("periodic", 4), ("three years with a gap", 12), ("ten periods", 12)],
)
def test_every_method_builds_or_is_skipped_cleanly(tmp_path, kind, frequency):
    built = build(tmp_path, kind, frequency)
    assert built.faults == []
    assert built.methods["x12"]["status"] == ("skipped" if kind == "ten periods" else "ok")


def test_negative_counts_are_on_the_pages(tmp_path):
    built = build(tmp_path, "small counts", 12, methods="x11")
    assert built.faults == []
    for page in ("index", "x11"):
        assert NEGATIVE in built.files[f"series/awkward/{page}.html"].decode()


@pytest.mark.parametrize("text", ["<td>nan%</td>", "M1 2Lnan 3", "−inf", "a fault in sitegen (x)"])
def test_the_search_for_faults_finds_them(text):
    assert faults_in({"a.html": text.encode()})
    assert not faults_in({"a.html": b"finance information"})


def test_awkward_names_stay_text_and_stay_inside_the_site(tmp_path, out):
    series, source = awkward("three years", 4), tmp_path / "names.csv"
    with source.open("w", encoding="utf-8", newline="") as file:
        lines = zip(series.periods, *[series.values] * len(NAMES), strict=True)
        csv.writer(file).writerows([["period", *NAMES], *lines])
    assert run("build", source, "-o", out, "--methods", "stl", "--jobs", 1).exit_code == 0
    ids = {row["series"] for row in rows((out / "summary.csv").read_text(encoding="utf-8"))}
    assert ids == {path.name for path in (out / "series").iterdir()}
    assert len(ids) == len(NAMES)
    assert all(id_.isascii() and len(id_) <= 80 and id_ not in ("con", "nul") for id_ in ids)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["names.csv", "site"]
    index = Page(out / "index.html").text
    assert [name for name in NAMES if name not in index] == []
