"""Variants, the option study, aggregates, raking and forcing on the comparison page."""

import html
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.theme import Theme
from sitegen.diagnostics.comparison.aggregates import roughness
from sitegen.diagnostics.grading.option_study import OptionStudy, lothian
from sitegen.figures.common.figure import Figure
from sitegen.pages.common.views import Listing, Table
from sitegen.pages.comparison import contents as compare
from sitegen.pages.comparison import trial_tables
from sitegen.pages.rendering.drafts import rendered
from sitegen.pages.series_pages import SeriesPages
from sitegen.publish import plan
from sitegen.review.pipeline import review_series
from sitegen.review.studies.aggregates import DirectVersusIndirect
from sitegen.review.studies.changed_settings import toml_lines
from sitegen.review.summary import summarize
from tests.figures.test_every_figure import assert_legible
from tests.support import census
from tests.support.models import adjust
from tests.support.projects import example, invented, run, with_values, write_series
from tests.support.sites import broken_links

pytestmark = pytest.mark.filterwarnings("error")

QUICK = """[defaults]
methods = ["x11"]
arima = "(0 1 1)(0 1 1)"
trading_day = false
easter = false
revisions.years = 0
"""
NO_STUDY = "option_study = false\n"
SUM = NO_STUDY + '[aggregates.t]\nparts = ["a", "b"]\n'
A, B = (invented(name, "2005-01", 12, seed) for seed, name in enumerate("ab"))


def review_of(folder, id_, config, *series):
    for each in series or (A, B):
        write_series(folder, each)
    (folder / "sitegen.toml").write_text(QUICK + config)
    return review_series(next(e for e in plan.load(folder).entries if e.series.id == id_))


def blocks(review, anchor, kind=object):
    (chapter,) = (each for each in compare.chapters(review) if each.anchor == anchor)
    return [block for block in chapter.blocks if isinstance(block, kind)]


def cells(table):
    return [[getattr(cell, "text", cell) for cell in row] for row in table.rows]


def page(review):
    pages = SeriesPages(review, summarize(review))
    pages.compare()
    text = rendered(pages.draft.packed(), Theme("Site"))["compare.html"].decode()
    ids = re.findall(r' id="([^"]+)"', text)
    assert len(ids) == len(set(ids)) and set(re.findall(r'href="#([^"]+)"', text)) <= set(ids)
    assert not re.search(r"\b(nan|inf|None)\b", text)
    return html.unescape(text)


def experiments(review):
    return {each.name: each for each in review.extra(OptionStudy).experiments}


def noisy(series, size, seed=3):
    noise = np.random.default_rng(seed).normal(0, size, len(series))
    return replace(series, values=series.values * np.exp(noise))


def test_a_variant_shows_exactly_what_it_changes(tmp_path):
    config = """[variants.long]
method = "x11"
easter = false
x11.seasonal_filter = "3x9"
[variants.same]
method = "stl"
[series.a]
methods = ["x11", "long", "same"]
"""
    review = review_of(tmp_path, "a", NO_STUDY + config)
    settings, stability = blocks(review, "variants", Table)
    assert cells(settings) == [
        ["long", "X-11", "x11.seasonal_filter", '"auto"', '"3x9"'],
        ["same", "STL", "No setting differs", "–", "–"],
    ]
    assert [row[0] for row in cells(stability)] == ["X-11", "long", "same"]
    assert "Option study" not in page(review)


@pytest.mark.parametrize("primary", ["x11", "own"])
def test_every_rows_lines_of_toml_make_that_row(tmp_path, primary):
    head = '[variants.own]\nmethod = "x11"\n' if primary == "own" else "[series.a]\n"
    first = f'[series."a*"]\nmethods = ["{primary}"]\n'
    review = review_of(tmp_path, "a", first + head)
    others = [t for each in experiments(review).values() for t in each.trials if t.changes]
    assert len(others) == 8
    for trial in others:
        lines = toml_lines(review, trial.changes)
        kept = "" if any(line.startswith("method") for line in lines) else head.partition("\n")[2]
        again = review_of(tmp_path, "a", NO_STUDY + first + "\n".join((*lines, kept)))
        np.testing.assert_array_equal(again.primary.decomposition.adjusted, trial.result.adjusted)


def test_advice_comes_first_with_its_evidence_and_lines(tmp_path):
    review = review_of(tmp_path, "hardware-sales", "", example("hardware-sales"))
    (brief,) = blocks(review, "advice")
    assert [link.href for link in brief.links] == ["#option-trading-day"]
    (lines,) = blocks(review, "option-trading-day", Listing)
    assert lines.lines == ("[series.hardware-sales]", "trading_day = true")
    rows, tests = map(cells, blocks(review, "option-trading-day", Table))
    assert [row[-1] for row in rows] == ["Nothing", "Trading-day effects"]
    assert float(tests[0][1]) < 2 < 7 < float(tests[1][1])
    assert_legible(*blocks(review, "option-trading-day", Figure))
    assert "Lothian" in page(review) and "Adjusted series or trend" in page(review)


@pytest.mark.parametrize(("ratio", "name"), [(6.47, "3x9"), (3.75, "3x3"), (5.1, "3x5")])
def test_lothians_rule_gives_the_papers_filters(ratio, name):
    assert lothian(ratio) == name


def test_the_row_in_use_is_the_primary_itself(tmp_path):
    review = review_of(tmp_path, "a", "")
    for each in experiments(review).values():
        (current,) = (trial for trial in each.trials if trial.current)
        assert current.grade is review.primary.assessment.grade


def test_early_noise_leads_to_a_shorter_span_with_as_many_spans(tmp_path):
    series = noisy(A, np.where(A.years < 2009, 0.15, 0.0))
    review = review_of(tmp_path, "a", 'x11.seasonal_filter = "3x5"', series)
    advised = experiments(review)["span"].advice.trial
    (lines,) = blocks(review, "option-span", Listing)
    config = NO_STUDY + 'x11.seasonal_filter = "3x5"\n' + "\n".join(lines.lines)
    spans = review_of(tmp_path, "a", config, series).primary.assessment.spans
    assert len(spans.spans) == 4 and trial_tables.shares(spans) == trial_tables.shares(
        advised.spans
    )


@pytest.mark.parametrize(
    ("series", "config", "words"),
    [
        (invented("a", years=3), "", "No sliding spans: two spans"),
        (replace(A, values=A.values - 125), "", "Logs. Not made"),
        (invented("a", "2001-Q3", 14), "", "12 each way by X-12"),
        (replace(A, values=np.full(144, 7.0)), "", "no clearly better setting"),
        (noisy(replace(A, values=np.ones(144)), 0.05), "", "no clearly better setting"),
        (noisy(A, 0.2), '[series.a]\nmethods = ["stl"]', "unstable under every one"),
        (A, '[series.a]\nmethods = ["stl"]', "Logs or none"),
        (invented("a", years=4), "force_totals = true", "spans that were not computed"),
    ],
    ids=["short", "negative", "quarters", "constant", "noise", "unstable", "stl", "forced"],
)
def test_awkward_series_get_a_reason(tmp_path, series, config, words):
    assert words in page(review_of(tmp_path, "a", config, series))


def test_delta_one_equals_the_census_programs(tmp_path):
    for each in (A, B):
        np.savetxt(tmp_path / f"{each.id}.dat", each.values)
        spec = f'series{{file="{each.id}.dat" start=2005.1 comptype=add}}\nx11{{mode=add}}\n'
        (tmp_path / f"{each.id}.spc").write_text(spec)
    (tmp_path / "t.spc").write_text("composite{}\nx11{mode=add}\n")
    (tmp_path / "m.mta").write_text("a\nb\nt\n")
    call = [census.program(), "-m", "m", "-s"]
    subprocess.run(call, cwd=tmp_path, capture_output=True, timeout=20, check=True)
    theirs = re.search(r"r1mse:(.*)", (tmp_path / "t.udg").read_text())[1].split()
    compared = review_of(tmp_path / "ours", "t", 'transform = "none"\n' + SUM).extra(
        DirectVersusIndirect
    )
    ours = [each.delta for each in compared.roughness if each.name == "R1"]
    assert ours == pytest.approx([float(word) for word in theirs], abs=1e-3)


def test_roughness_follows_the_papers_formulas():
    zigzag = np.resize([1.0, -1.0], 24) * np.repeat([3, 1], 12)
    found = roughness(np.array([zigzag, 2 * zigzag]), np.zeros((2, 24)), 4)
    assert [each.direct for each in found] == pytest.approx([(11 * 36 + 16 + 11 * 4) / 23, 5, 4, 1])
    assert [each.delta for each in found] == pytest.approx([-300] * 4)


def test_shares_of_the_latest_change_add_up_with_weights_and_lags(tmp_path):
    config = '[aggregates.t]\nparts = ["a", "b", {series = "b", weight = -1, lag = 1}]'
    review = review_of(tmp_path, "t", NO_STUDY + config)
    a, b = (review_of(tmp_path, id_, NO_STUDY).primary.decomposition.adjusted for id_ in "ab")
    expected = np.array([a[-1] - a[-2], b[-1] - b[-2], b[-3] - b[-2]])
    latest, parts = blocks(review, "parts", Table)
    shown = np.array([[float(c.replace("−", "-")) for c in row[2:]] for row in cells(latest)])
    np.testing.assert_allclose(shown[:, 0], [*expected, expected.sum()], atol=0.005)
    np.testing.assert_allclose(shown[:3, 2], 100 * expected / expected.sum(), atol=0.5)
    assert len(parts.rows) == 2 and "formed from its parts" in page(review)
    assert_legible(*blocks(review, "direct-or-indirect", Figure))


@pytest.mark.parametrize(("error", "words"), [(0, "within rounding (±1.5)"), (9, "in 1 of 144")])
def test_the_total_is_checked_on_the_page(tmp_path, error, words):
    total = replace(A, id="t", values=(A.values + B.values).round())
    parts = [replace(each, values=each.values.round()) for each in (A, B)]
    total = with_values(total, {50: total.values[50] + error})
    assert words in page(review_of(tmp_path, "t", SUM, total, *parts))


def test_an_adjustment_that_leaves_trading_days_loses(tmp_path):
    part = replace(example("hardware-sales"), id="a")
    config = SUM + "[series.a]\ntrading_day = true"
    review = review_of(tmp_path, "t", config, part, invented("b", "1967-01", 13))
    assert "Prefer the indirect" in blocks(review, "advice")[0].text
    (lines,) = blocks(review, "direct-or-indirect", Listing)
    assert lines.lines == ("[series.t]", 'methods = ["indirect", "x11"]')


def test_the_more_stable_side_does_not_win_while_it_leaves_seasonality(tmp_path):
    moving = 0.03 * np.outer(np.arange(12) - 6, np.tile([1, -1], 6)).ravel()
    config = SUM + '[series.t]\nx11.seasonal_filter = "stable"\nspans.years = 8'
    review = review_of(tmp_path, "t", config, replace(A, values=A.values * np.exp(moving)), B)
    assert "effects left in both" in blocks(review, "advice")[0].text


def test_the_comparison_says_that_a_published_series_was_rescaled(tmp_path):
    given = replace(A, id="sa", values=12 * adjust(A, "x11").adjusted)
    config = '[series.a]\nmethods = ["published", "x11"]\npublished = "sa"'
    text = page(review_of(tmp_path, "a", config, A, given))
    assert "Scale: annual rate" in text and "Published has no settings of its own" in text


def test_both_sides_are_tried_on_the_same_spans(tmp_path):
    total = replace(A, id="t", values=A.values + B.values)
    review = review_of(tmp_path, "t", SUM, total, A, B.window(B.start, B.end + -14))
    compared = review.extra(DirectVersusIndirect)
    assert compared.direct.spans.end == compared.indirect.spans.end == compared.end == B.end + -14
    assert "so the common one is used" in page(review)


def test_an_indirect_adjustment_alone_says_what_is_missing(tmp_path):
    config = (
        '[aggregates.t]\nparts = ["a", "b"]\nrake = "period"\n[series.t]\nmethods = ["indirect"]'
    )
    text = page(review_of(tmp_path, "t", config))
    for words in ("no direct adjustment", "needs both a direct", "no settings of its own"):
        assert words in text


def test_raking_and_forcing_are_shown_and_every_link_holds(tmp_path):
    config = SUM + 'rake = "period"\n[series.t]\nforce_totals = true\n[series.a]\ntitle = "<b>A"'
    review = review_of(tmp_path / "in", "t", config, noisy(A, 0.04), B)
    total, *parts = cells(*blocks(review, "raking", Table))
    compared = review.extra(DirectVersusIndirect)
    # Raked period by period, the total is the direct adjustment.
    assert total[3] == " → ".join(
        trial_tables.shares(s.spans)[1] for s in (compared.indirect, compared.direct)
    )
    assert [row[0] for row in parts] == ["<b>A", "b"]
    assert [row[0] for row in cells(*blocks(review, "forcing", Table))] == ["X-11", "Indirect"]
    assert run("build", tmp_path / "in", "-o", tmp_path / "out", "--jobs", 1).exit_code == 0
    assert broken_links(tmp_path / "out") == []
    assert "<b>A" not in (tmp_path / "out/series/t/compare.html").read_text()
