"""Which release a build into the folder of --previous is compared with."""

import pytest

from sitegen.publish.building import archive
from sitegen.publish.building.baseline import ReleaseRecord
from tests.support.projects import files_of, invented, run, with_values, write_series
from tests.support.releases import build, configure, members, results, shorter

WHOLE = invented("a", "2001-Q1", years=6)


@pytest.fixture
def source(tmp_path):
    configure(tmp_path / "source", ["x11"])
    write_series(tmp_path / "source", shorter(WHOLE, 3))
    return tmp_path / "source"


def since(out):
    found = results(out, "a")["summary"]["since"]
    return found["new_periods"], found["revised_raw"]


@pytest.mark.parametrize(
    ("ends", "today", "again"),
    [
        ({"a": 13, "b": 13}, {"a": 13, "b": 13}, True),
        ({"a": 13, "b": 13}, {"a": 13, "new": 14}, True),
        ({"a": 13, "b": 13}, {"a": 13, "b": 12}, True),
        ({"a": 13, "b": 12}, {"a": 13, "b": 13}, True),  # Late data.
        ({"a": 6, "b": 6}, {"a": 13, "b": 13}, True),  # A file that was cut short, repaired.
        ({"a": 13, "b": 13}, {"a": 14, "b": 13}, False),
        ({"a": 13, "b": 12}, {"a": 13, "b": 15}, False),
        ({"a": 12, "b": 12}, {"a": 13, "b": 12}, False),
        ({"a": 13, "b": 12}, {"b": 12}, False),
    ],
)
def test_the_last_periods_tell_a_second_build_from_the_next_release(ends, today, again):
    record = ReleaseRecord(inputs={}, ends=ends, before={"a": 12, "b": 12})
    assert record.is_built_again(today) == again


def test_a_second_build_keeps_the_changes_and_the_next_release_moves_on(source, out):
    build(source, out)
    write_series(source, with_values(shorter(WHOLE, 2), {5: 150.0}))
    build(source, out, "--previous", out)
    first = files_of(out) | {"manifest.json": b""}
    said = build(source, out, "--previous", out).stderr
    assert all(words in said for words in ("1 up to date", "the release before it"))
    assert (files_of(out) | {"manifest.json": b""}, since(out)) == (first, (1, 1))
    write_series(source, shorter(WHOLE, 2))
    build(source, out, "--previous", out)
    assert since(out) == (1, 0)
    (source / "a.csv").write_bytes(b"\x00\x01")
    build(source, out, "--previous", out, status=1)
    write_series(source, shorter(WHOLE, 1))
    build(source, out, "--previous", out)
    assert since(out) == (1, 0)
    (out / ".sitegen/previous.zip").unlink()
    assert "no copy of the release before" in build(source, out, "--previous", out).stderr


def test_nothing_is_kept_of_a_series_that_was_left_out(source, out):
    write_series(source, invented("secret", "2001-Q1", years=5))
    build(source, out)
    build(source, out, "--previous", out, "--only", "a", "--prune")
    kept = [name for name in members(out / ".sitegen/previous.zip") if "/" in name]
    assert {name.split("/")[1] for name in kept} == {"a"}


def test_an_archive_of_other_data_is_kept_beside_the_new_one(source, out, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    flags = ("--archive", target := tmp_path / "release.zip")
    build(source, out, *flags)
    (source / "a.md").write_text("A note")
    assert "same data and figures" in build(source, out, *flags).stderr
    first = target.read_bytes()
    write_series(source, shorter(WHOLE, 2))
    said = build(source, out, *flags, "--previous", target).stderr
    assert "kept as" in said and "release.20231114-221320.zip" in said
    build(source, out, *flags, "--previous", target)
    assert since(out) == (1, 0)
    second = target.read_bytes()
    build(source, out, *flags, "--previous", target, "--set", "x11.seasonal_filter=3x1")
    assert {path.name: path.read_bytes() for path in tmp_path.glob("release.*.zip")} == {
        "release.20231114-221320.zip": first,
        "release.20231114-221320-2.zip": second,
    }
    assert run("verify", target).exit_code == 0


def test_an_archive_that_cannot_be_made_leaves_site_and_archive(source, out, tmp_path, monkeypatch):
    build(source, out, "--archive", target := tmp_path / "release.zip")
    before = target.read_bytes(), (out / "summary.csv").read_bytes()
    write_series(source, WHOLE)
    monkeypatch.setattr(archive, "_as_read", lambda project: [("x", (source / "x").read_bytes())])
    build(source, out, "--archive", target, status=1)
    assert (target.read_bytes(), (out / "summary.csv").read_bytes()) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["release.zip", "site", "source"]
