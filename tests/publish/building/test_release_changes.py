import shutil
from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.diagnostics.comparison.release_changes import CAUSES
from sitegen.methods import x12
from tests.support.projects import example, invented, run, with_values, write_series
from tests.support.releases import build, configure, data, results, shorter
from tests.support.sites import Page, broken_links

TODAY = example("hardware-sales")
THEN = shorter(TODAY, 3)
STATED = 'transform = "log"\narima = "(0 1 1)(0 1 1)"\ntrading_day = false\neaster = false\n'
STATED += 'outliers = false\nx11.seasonal_filter = "3x5"\nx11.trend_filter = 13\n'


def revised(series, by=1.04):
    return with_values(series, {150: by * series.values[150]})


def release(tmp_path, today, *arguments, methods=("x12",), more=STATED, freeze=False):
    source = tmp_path / "source"
    configure(source, methods, more)
    write_series(source, THEN)
    if freeze:
        assert run("freeze", source).exit_code == 0
    build(source, tmp_path / "old")
    write_series(source, today)
    build(source, tmp_path / "new", "--previous", tmp_path / "old", *arguments)
    return check_sums(tmp_path, TODAY.id, methods[0])


def check_sums(tmp_path, id_, method):
    found = data(tmp_path / "new", id_, "changes")
    old, new = (data(tmp_path / site, id_, method)["adjusted"] for site in ("old", "new"))
    np.testing.assert_allclose(found["level_revision"], new[: len(old)] - old, 0, 1e-7)
    for kind in ("level", "change"):
        total = sum(found[f"{kind}_{cause}"] for cause in CAUSES)
        np.testing.assert_allclose(total, found[f"{kind}_revision"], 0, 1e-7)
    return found


def causes(found):
    return {cause for cause in CAUSES if np.nan_to_num(found[f"level_{cause}"]).any()}


@pytest.mark.parametrize(("by", "revised_periods"), [(1e-8, 0), (1e-5, len(THEN))])
def test_what_another_processor_rounds_otherwise_is_no_revision(
    tmp_path, monkeypatch, by, revised_periods
):
    configure(source := tmp_path / "source", more=STATED)
    write_series(source, THEN)
    build(source, tmp_path / "old")
    usual = x12.with_effects

    def moved(*arguments):
        found = usual(*arguments)
        return replace(found, adjusted=found.adjusted * (1 + by))

    monkeypatch.setattr(x12, "with_effects", moved)
    build(source, tmp_path / "new", "--previous", tmp_path / "old")
    found = data(tmp_path / "new", THEN.id, "changes")
    assert np.count_nonzero(found["level_revision"]) == revised_periods
    assert bool(causes(found)) == bool(revised_periods)


def test_each_part_is_the_difference_of_two_plain_adjustments(tmp_path):
    found = release(tmp_path, revised(TODAY), "--set", "x11.seasonal_filter=3x9")
    ma, sma = results(tmp_path / "old", TODAY.id)["resolved"]["model"]["coefficients"]
    keys = {"transform": "log", "arima": "(0 1 1)(0 1 1)", "outliers": False}
    keys |= {"trading_day": False, "easter": False}

    def plain(series, seasonal="3x5", **more):
        x11 = {"seasonal_filter": seasonal, "trend_filter": 13}
        return sitegen.adjust(series, "x12", x11=x11, **keys, **more).adjusted[: len(THEN)]

    held = {"fixed": {"ma": [ma], "sma": [sma]}}
    steps = [plain(THEN), plain(revised(THEN), **held), plain(revised(TODAY), **held)]
    steps += [plain(revised(TODAY)), plain(revised(TODAY), "3x9")]
    for cause, expected in zip(CAUSES, np.diff(steps, axis=0), strict=True):
        assert np.abs(expected).max() > 0.01
        np.testing.assert_allclose(found[f"level_{cause}"], expected, 0, 1e-3)
    text = Page(tmp_path / "new/series/hardware-sales/changes.html").text
    assert all(word in text for word in ("x11.seasonal_filter", "3 new months", "1 revised raw"))
    assert broken_links(tmp_path / "new") == []


@pytest.mark.parametrize(
    ("today", "level", "expected"),
    [
        (THEN, "parameters", set()),
        (revised(THEN), "nothing", {"raw_data"}),
        (TODAY, "nothing", {"new_observations"}),
        (TODAY, "parameters", {"new_observations", "parameters"}),
        (revised(TODAY), "factors", {"raw_data"}),
    ],
)
def test_what_did_not_change_gets_no_part(tmp_path, today, level, expected):
    assert causes(release(tmp_path, today, more=f'frozen = "{level}"\n', freeze=True)) == expected


@pytest.mark.parametrize("method", ["canonical", "sabl", "trig-6", "census-2", "stl", "long"])
def test_any_primary_is_made_again_exactly(tmp_path, method):
    more = '[variants.long]\nmethod = "x12"\nx11.seasonal_filter = "3x9"\n'
    found = release(tmp_path, revised(TODAY), methods=[method], more=more, freeze=True)
    assert {"raw_data", "new_observations"} <= causes(found) <= set(CAUSES) - {"model"}


def test_an_indirect_total_is_split_through_its_parts(tmp_path):
    source, parts = tmp_path / "source", [invented(name, seed=k) for k, name in enumerate("ab")]
    more = '[aggregates.total]\nparts = ["a", "b"]\n[series.total]\nmethods = ["indirect"]\n'
    configure(source, more=STATED + more)
    for part in parts:
        write_series(source, shorter(part, 2))
    build(source, tmp_path / "old")
    write_series(source, with_values(parts[0], {80: 140}))
    write_series(source, parts[1])
    build(source, tmp_path / "new", "--previous", tmp_path / "old")
    total = check_sums(tmp_path, "total", "indirect")
    for key in (f"level_{cause}" for cause in CAUSES):
        summed = sum(data(tmp_path / "new", name, "changes")[key] for name in "ab")
        np.testing.assert_allclose(total[key], summed, 0, 1e-4)


def test_the_sites_page_lists_added_and_removed_series_and_alerts_first(tmp_path):
    source, out = tmp_path / "source", tmp_path / "site"
    configure(source, ["x11"])
    for k, name in enumerate(("calm", "gone", "swing")):
        write_series(source, invented(name, seed=k))
    build(source, out)
    (source / "gone.csv").unlink()
    write_series(source, invented("added"))
    swing = invented("swing", seed=2)
    rose = np.diff(data(out, "swing", "x11")["adjusted"])[-1] > 0
    write_series(source, with_values(swing, {83: swing.values[83] * (0.9 if rose else 1.1)}))
    build(source, out, "--previous", out)
    page = Page(out / "changes.html")
    order = [href.split("/")[1] for href in page.values("href") if href.startswith("series/")]
    assert order == ["swing", "swing", "added", "calm"]  # Its alert, and then its row.
    assert "gone" in page.text.split("Series removed")[1]
    assert "sign changed" in Page(out / "series/swing/changes.html").text
    assert "Nothing has changed" in Page(out / "series/calm/changes.html").text
    assert broken_links(out) == []
    build(source, out)
    assert not list(out.rglob("changes*"))


def test_an_additive_series_with_a_gap_and_a_later_start(tmp_path):
    source, whole = (
        tmp_path / "source",
        with_values(invented(start="2001-Q2", years=12), {9: np.nan}),
    )
    whole = replace(whole, values=whole.values - 110)
    configure(source)
    write_series(source, shorter(whole, 1))
    build(source, tmp_path / "old")
    write_series(source, whole.window(whole.start + 4, whole.end))
    build(source, tmp_path / "new", "--previous", tmp_path / "old")
    found = data(tmp_path / "new", "sales", "changes")
    np.testing.assert_allclose(
        sum(found[f"level_{c}"] for c in CAUSES), found["level_revision"], 0, 1e-8
    )
    assert "nan" not in Page(tmp_path / "new/series/sales/changes.html").text.split()


def test_an_altered_or_missing_earlier_site_is_refused(source, out, tmp_path):
    build(source, old := tmp_path / "old")
    (old / "series/gas/data/x11.csv").write_text("period,adjusted\n")
    assert (
        "series/gas/data/x11.csv has changed"
        in build(source, out, "--previous", old, status=2).stderr
    )
    shutil.rmtree(old)
    assert "does not exist" in build(source, out, "--previous", old, status=2).stderr
    assert not out.exists()


def test_a_sign_off_holds_until_the_results_change(source, out):
    build(source, out)
    mark = results(out, "sales")["summary"]["fingerprint"]
    assert mark in Page(out / "series/sales/index.html").text
    signed = (
        f'{{ name = "<b>Desk 4", date = 2026-01-31, comment = "Fine", fingerprint = "{mark}" }}'
    )
    with (source / "sitegen.toml").open("a") as config:
        config.write(f'[series.sales]\ntitle = "Renamed"\nsignoff = {signed}\n')
    build(source, out)
    text = Page(out / "series/sales/index.html").text
    assert (
        all(word in text for word in ("<b>Desk 4", "2026-01-31", "Fine"))
        and "out of date" not in text
    )
    write_series(source, with_values(invented("sales", "2010-05"), {3: 99.0}))
    assert "signed off" in build(source, out).stderr
    assert "out of date" in Page(out / "series/sales/index.html").text
