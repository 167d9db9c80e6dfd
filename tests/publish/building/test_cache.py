import pickle
import random
import shutil
import signal

import pytest

import sitegen
from sitegen.publish.building import series_files
from tests.support.projects import invented, rows, run, write_series
from tests.support.releases import build, configure, site_bytes
from tests.support.sites import Page, broken_links

TOTAL = '[aggregates.total]\nparts = ["a", "b"]\n[site]\ntemplates = "own"\n'


def quarterly(name, seed=0, years=7):
    return invented(name, "2001-Q1", years, seed)


@pytest.fixture
def project(tmp_path):
    configure(source := tmp_path / "source", ["x11"], TOTAL)
    (source / "own").mkdir()
    for seed, name in enumerate("abc"):
        write_series(source, quarterly(name, seed))
    return source


def refitted(source, out):
    return set(sitegen.build(source, out, jobs=1).refitted)


def override(source, text):
    block = f"{{% block credit %}}{text}{{% endblock %}}"
    (source / "own/book.html").write_text('{% extends "sitegen/book.html" %}' + block)


def test_only_what_an_edit_touches_is_made_again(project, out):
    assert refitted(project, out) == {"a", "b", "c", "total"}
    written = {path: path.stat().st_mtime_ns for path in out.rglob("*.html")}
    assert refitted(project, out) == set()
    assert written == {path: path.stat().st_mtime_ns for path in written}
    write_series(project, quarterly("a", 7))
    assert refitted(project, out) == {"a", "total"}
    (project / "c.md").write_text("A new note")
    override(project, "Our own footer")
    assert refitted(project, out) == set()
    assert "A new note" in Page(out / "series/c/index.html").text
    assert "Our own footer" in Page(out / "series/b/x11.html").text


def test_missing_or_altered_files_and_a_damaged_cache_are_made_again(project, out):
    build(project, out)
    whole = site_bytes(out)
    (out / "series/a/data/x11.csv").unlink()
    for name in ("series/b/index.html", "index.html", ".sitegen/cache/c"):
        (out / name).write_bytes(whole[name][:-3] + b"bad")
    assert refitted(project, out) == {"a", "c"}
    assert site_bytes(out) == whole


@pytest.mark.parametrize("seed", range(2))
def test_random_edits_give_the_bytes_of_a_clean_build(project, out, tmp_path, seed):
    chance = random.Random(seed)

    def damage():
        path = chance.choice(
            sorted(p for p in out.rglob("*") if p.is_file() and p.name != "manifest.json")
        )
        path.unlink() if chance.random() < 0.5 or path.name == "lock" else path.write_bytes(b"?")

    def settings():
        key = chance.choice(
            ['title = "T"', 'x11.seasonal_filter = "3x3"', 'methods = ["stl"]', 'books = "full"']
        )
        configure(
            project,
            ["x11"],
            f'{TOTAL}title = "{chance.random()}"\n[series.{chance.choice("ab")}]\n{key}\n',
        )

    edits = [
        lambda: write_series(
            project, quarterly(chance.choice("abcd"), chance.randrange(99), chance.choice([7, 8]))
        ),
        lambda: (project / f"{chance.choice('cd')}.csv").unlink(missing_ok=True),
        lambda: (project / f"{chance.choice(['a', 'c', 'index'])}.md").write_text(
            str(chance.random())
        ),
        lambda: override(project, chance.random()),
        lambda: run("freeze", project, "--jobs", 1),
        damage,
        settings,
    ]
    build(project, out)
    for _ in range(5):
        for edit in chance.sample(edits, 2):
            edit()
        build(project, out)
        build(project, clean := tmp_path / "clean")
        assert site_bytes(out) == site_bytes(clean)
        shutil.rmtree(clean)


def test_an_interrupted_build_keeps_its_finished_series(project, out, monkeypatch):
    real = series_files.build_series

    def interrupted(job):
        if job.entry.series.id == "c":
            raise KeyboardInterrupt
        return real(job)

    monkeypatch.setattr(series_files, "build_series", interrupted)
    build(project, out, status=130)
    monkeypatch.undo()
    assert refitted(project, out) == {"c"}  # The total, with most to fit, came first.


@pytest.mark.parametrize("step", ["book", "overview"])
def test_an_interrupt_in_disguise_is_no_failure_of_a_series(project, out, monkeypatch, step):
    real = getattr(series_files.SeriesPages, step)

    def as_matplotlib_does(*given):
        monkeypatch.setattr(series_files.SeriesPages, step, real)
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ValueError("Invalid affine transformation matrix") from None

    monkeypatch.setattr(series_files.SeriesPages, step, as_matplotlib_does)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sitegen.build(project, out, jobs=1)
    finally:
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert len(refitted(project, out)) == 4


def test_an_accident_is_not_remembered(project, out, monkeypatch):
    monkeypatch.setattr(series_files, "build_series", lambda job: 1 / 0)
    build(project, out, status=1)
    monkeypatch.undo()
    assert len(refitted(project, out)) == 4


@pytest.mark.parametrize("only", [(), ("--only", "a"), ("--only", "c")])
def test_a_series_that_became_unreadable_is_shown_as_failed(project, out, only):
    build(project, out)
    (project / "a.csv").write_bytes(b"\x00\x01\x02")
    for _ in range(2):
        build(project, out, *only, status=1)
        status = {row["series"]: row["status"] for row in rows((out / "summary.csv").read_text())}
        assert status == {"a": "failed", "b": "ok", "c": "ok", "total": "failed"}
    assert "failed" in Page(out / "series/a/x11.html").text
    assert not (out / "series/a/data").exists()
    assert (broken_links(out), run("verify", out).exit_code) == ([], 0)
    write_series(project, quarterly("a"))
    build(project, out)


def test_brief_books_are_the_primarys_and_the_comparison(source, out):
    build(source, out, "--set", "books=brief")
    folder = out / "series/sales"
    assert {path.name for path in folder.glob("*.html")} == {
        "index.html",
        "compare.html",
        "x11.html",
    }
    assert (folder / "data/sabl.csv").exists() and not list(folder.glob("figures/sabl*"))
    assert broken_links(out) == []


def test_a_pruned_site_keeps_no_data_of_the_other_series(project, out):
    report = sitegen.build(
        project, out, jobs=1, only=["a", "b", "total"], overrides=["books=brief"]
    )
    assert [summary.id for summary in pickle.loads(pickle.dumps(report)).summaries] == [
        *("a", "b", "total")
    ]
    kept = {path.name for path in (out / ".sitegen/cache").iterdir()}
    assert kept == {"a", "b", "total", "index", "release.xlsx"}


def test_no_copy_is_kept_of_the_periods_after_a_span(tmp_path, out):
    configure(source := tmp_path / "source", ["x11"])
    write_series(source, quarterly("a"))
    build(source, out)
    assert (out / ".sitegen/cache/data.read").exists()
    build(source, out, "--set", 'span=["", "2006-Q4"]')
    assert not (out / ".sitegen/cache/data.read").exists()
