"""Alerts from end to end: the pages, summary.csv, the terminal, the exit status and the Report."""

from dataclasses import replace

import sitegen
from sitegen.pages.release_changes import site_table
from sitegen.review.summary import ChangeSummary
from tests.support import summaries
from tests.support.projects import invented, rows, run, with_values, write_series
from tests.support.releases import build, configure, results, shorter
from tests.support.sites import Page


def write_table(source, columns):
    longest = max(columns, key=len)
    lines = [",".join(["period", *(each.id for each in columns)])]
    for k, period in enumerate(longest.periods):
        cells = (f"{each.values[k]:.3f}" if k < len(each) else "" for each in columns)
        lines.append(",".join([str(period), *cells]))
    (source / "all.csv").write_text("\n".join(lines) + "\n")


def test_a_release_with_accidents_fails_until_it_is_signed_off(tmp_path):
    source, old, out = tmp_path / "source", tmp_path / "old", tmp_path / "site"
    configure(source, ["x11"], "trading_day = false\neaster = false\n")
    names = ("calm", "gone", "late", "typo")
    calm, _, late, typo = every = [invented(name, years=5, seed=k) for k, name in enumerate(names)]
    write_table(source, [shorter(each, 1) for each in every])
    build(source, old, "--fail-on-alert")
    write_table(source, [calm, shorter(late, 1), with_values(typo, {59: typo.values[59] / 3})])
    flags = ("--previous", old, "--fail-on-alert")

    said = build(source, out, *flags, status=1).stderr
    assert "alert: typo: newest outlier: 2014-12" in said and "alert: gone: series vanished" in said
    assert "warning: late: no new period" in said and "2 alerts to settle" in said
    table = {row["series"]: row for row in rows((out / "summary.csv").read_text())}
    statuses = {id_: row["alert_status"] for id_, row in table.items()}
    assert statuses == {"calm": "", "late": "warns", "typo": "fails", "gone": "fails"}
    assert Page(out / "index.html").values("data-id") == ["typo", "late", "calm"]
    for name in ("index", "changes", "series/typo/index", "series/typo/changes"):
        assert table["typo"]["alert_causes"] in Page(out / f"{name}.html").text

    report = sitegen.build(source, out, previous=old, jobs=1)
    assert report.ok and not report.refitted
    assert [alert.id for alert in report.blocking] == ["gone", "typo"]
    build(source, out, *flags, "--only", "calm")
    index = Page(out / "index.html").text
    assert "Newest outlier" in index and "Series vanished" in index

    for id_, status in (("gone", 1), ("typo", 0)):
        signed = run("signoff", source, "--site", out, "--name", "Desk", "--only", id_)
        assert signed.exit_code == 0, signed.stderr
        build(source, out, "--previous", old)
        assert f"accepted: {id_}" in build(source, out, *flags, status=status).stderr
    assert Page(out / "index.html").values("data-id")[0] == "late"
    run("signoff", source, "--site", out, "--name", "Head", "--only", "calm", "--decision", "no")
    assert "alert: calm: rejected" in build(source, out, *flags, status=1).stderr


def test_a_series_without_a_result_fails_either_flag(tmp_path):
    source, out = tmp_path / "source", tmp_path / "site"
    configure(source)
    write_series(source, invented(years=2))
    assert "alert: sales: no result: it needs 3 years" in build(source, out).stderr
    build(source, out, "--strict", status=1)
    build(source, out, "--fail-on-alert", status=1)
    run("signoff", source, "--site", out, "--name", "Desk")
    build(source, out, "--fail-on-alert")
    build(source, out, "--strict", status=1)


def test_adjust_names_a_change_of_units(tmp_path):
    configure(tmp_path, more='transform = "none"\nfrozen = "factors"\n')
    series = invented(years=5)
    write_series(tmp_path, series)
    run("freeze", tmp_path, "--jobs", 1)
    write_series(tmp_path, replace(series, values=series.values / 10))
    assert "0.1 times those of the freeze" in run("adjust", tmp_path, "--jobs", 1).stderr


def test_the_changes_page_ranks_by_the_usual_revision():
    flip, noisy, steady = (
        summary.model_copy(update={"since": ChangeSummary(status="changed", **since)})
        for summary, since in zip(
            summaries.many(3),
            (
                {"revision": 0.05, "usual": 0.2, "sign_changes": 1},
                {"revision": 6.0, "usual": 3.0},
                {"revision": -4.6, "usual": 0.2},
            ),
            strict=True,
        )
    )
    table = site_table([flip, noisy, steady])
    assert [row[0].text for row in table.rows] == [steady.title, noisy.title, flip.title]
    assert table.rows[0][2].text == "23.0"


def test_a_typo_does_not_inflate_the_usual_revision(tmp_path):
    source, old, out = tmp_path / "source", tmp_path / "old", tmp_path / "site"
    configure(source)
    series, history = invented(years=6), ("--set", "revisions.years=1")
    write_series(source, shorter(series, 1))
    run("freeze", source, "--jobs", 1)
    build(source, old, *history)
    write_series(source, with_values(series, {66: 10 * series.values[66]}))
    build(source, out, "--previous", old, *history)
    then = float(rows((old / "summary.csv").read_text())[0]["revision_level"])
    assert 0 < results(out, "sales")["summary"]["since"]["usual"] <= then
