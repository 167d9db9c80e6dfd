import getpass
import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from sitegen.core.series import Series
from tests.support.projects import files_of, invented, run, write_series
from tests.support.releases import build, configure, data, members, site_bytes, start, zipped
from tests.support.sites import Page, broken_links

FORMAT_1 = Path(__file__).parents[1] / "format-1.zip"


@pytest.fixture
def archive(source, out, tmp_path):
    build(source, out, "--archive", tmp_path / "site.zip", "--set", "x11.seasonal_filter=3x3")
    return tmp_path / "site.zip"


def with_manifest(files, **changes):
    manifest = json.loads(files["manifest.json"])
    for key, value in changes.items():
        manifest[key] = manifest[key] | value if isinstance(value, dict) else value
    return files | {"manifest.json": json.dumps(manifest).encode()}


@pytest.mark.slow
def test_the_same_inputs_give_the_same_bytes_anywhere(tmp_path):
    here, there = tmp_path / "a" / "source", tmp_path / "b é" / "other"
    configure(
        here, ["all"], '[aggregates.sum]\nparts = ["a", "b"]\n[series.sum]\nmethods = ["x11"]\n'
    )
    for seed, name in enumerate("ab"):
        write_series(here, invented(name, "2001-Q1", years=9, seed=seed))
    shutil.copytree(here, there)
    settings = [("1", "UTC", "C", "0"), ("2", "Asia/Tokyo", "de_DE.UTF-8", "4711")]
    builds = [
        start(
            *("build", place, "-o", place.parent / "site", "--jobs", jobs),
            *("--archive", place.parent / "site.zip"),
            **{
                "TZ": zone,
                "LC_ALL": locale,
                "PYTHONHASHSEED": seed,
                "SOURCE_DATE_EPOCH": "1700000000",
            },
        )
        for place, (jobs, zone, locale, seed) in zip((here, there), settings, strict=True)
    ]
    assert [(each.communicate(timeout=600), each.returncode)[1] for each in builds] == [0, 0]
    files = files_of(here.parent / "site")
    assert files == files_of(there.parent / "site")
    assert (here.parent / "site.zip").read_bytes() == (there.parent / "site.zip").read_bytes()
    assert json.loads(files["manifest.json"])["built"] == "2023-11-14T22:13:20Z"
    private = (str(tmp_path).encode(), f"of-{getpass.getuser()}".encode(), b"site-packages")
    assert not [name for name, content in files.items() if any(word in content for word in private)]


def test_the_manifest_and_the_audit_page_have_the_inputs(source, out, archive):
    manifest, text = json.loads((out / "manifest.json").read_text()), Page(out / "audit.html").text
    hashes = {
        name: hashlib.sha256(content).hexdigest() for name, content in files_of(source).items()
    }
    assert manifest["inputs"] == hashes
    shown = (*hashes.values(), manifest["versions"]["numpy"], 'x11.seasonal_filter = "3x3"')
    assert all(word in text for word in shown)


def test_an_archive_can_be_browsed_verified_and_recomputed(source, archive, tmp_path):
    zipfile.ZipFile(archive).extractall(unzipped := tmp_path / "unzipped")
    assert broken_links(unzipped) == []
    assert files_of(unzipped / "inputs") == files_of(source)
    for stored in (archive, unzipped):
        assert run("verify", stored, "--recompute", "--jobs", 1).exit_code == 0


def test_verify_names_each_changed_or_missing_file(out, archive, tmp_path):
    (out / "CNAME").write_text("example.org")
    assert run("verify", out).exit_code == 0
    assert run("verify", out, "--recompute").exit_code == 2
    (out / "summary.csv").write_text("x")
    (out / "series/gas/x11.html").unlink()
    files = members(archive) | {"summary.csv": b"x", "inputs/gas.csv": b"y", "more.html": b""}
    del files["series/gas/x11.html"]
    for stored, more in (
        (out, ()),
        (zipped(tmp_path / "z.zip", files), ("inputs/gas.csv", "more.html")),
    ):
        result = run("verify", stored)
        assert result.exit_code == 1
        assert all(
            word in result.stderr
            for word in ("summary.csv has changed", "x11.html is missing", *more)
        )


def test_recompute_finds_numbers_that_the_inputs_do_not_give(archive, tmp_path):
    files, name = members(archive), "series/gas/data/x11.csv"
    lines = [line.split(",") for line in files[name].decode().splitlines()]
    lines[5][2] = repr(float(lines[5][2]) * 1.0001)
    files[name] = "\n".join(map(",".join, lines)).encode()
    files = with_manifest(files, outputs={name: hashlib.sha256(files[name]).hexdigest()})
    forged = zipped(tmp_path / "forged.zip", files)
    assert run("verify", forged).exit_code == 0
    result = run("verify", forged, "--recompute", "--jobs", 1)
    assert (result.exit_code, f"adjusted of {lines[5][0]}" in result.stderr) == (1, True)
    assert run("verify", forged, "--recompute", "--tolerance", 0.001, "--jobs", 1).exit_code == 0


def test_an_archive_of_some_series_holds_no_data_of_the_others(tmp_path, out):
    source, series = tmp_path / "source", [invented(name, seed=k) for k, name in enumerate("abc")]
    more = '[series.sum]\nregressors = [{ file = "extra.csv", component = "irregular" }]\n'
    more += 'methods = ["long"]\n[variants.long]\nmethod = "x12"\nx11.seasonal_filter = "3x9"\n'
    more += '[aggregates.sum]\nparts = ["a", "-b"]\n[series.c]\ntitle = "Embargoed"\n'
    configure(source, more=more)
    table = zip(series[0].periods, *(each.values.tolist() for each in series), strict=True)
    (source / "all.csv").write_text(
        "period,a,b,c\n" + "".join(f"{p},{a},{b},{c}\n" for p, a, b, c in table)
    )
    write_series(
        source, Series("extra", "extra", series[0].start, invented(years=13, seed=9).values)
    )
    (source / "c.md").write_text("Embargoed")
    run("freeze", source, "--jobs", 1)
    build(source, out, "--only", "sum", "--archive", archive := tmp_path / "some.zip")
    everything = b"".join((members(archive) | files_of(out)).values())
    assert not any(repr(value).encode()[:12] in everything for value in series[2].values.tolist())
    assert b"Embargoed" not in everything
    assert broken_links(out) == []
    result = run("verify", archive, "--recompute", "--tolerance", 0, "--jobs", 1)
    assert (result.exit_code, "1 series adjusted again" in result.stderr) == (0, True), (
        result.stderr
    )


def test_series_kept_from_other_inputs_are_on_record_and_not_archived(source, out, tmp_path):
    build(source, out)
    then = json.loads((out / "manifest.json").read_text())["inputs"]["gas.csv"]
    write_series(source, invented("gas", "2001-Q3", years=10))
    for _ in range(2):
        build(source, out, "--only", "sales")
        assert json.loads((out / "manifest.json").read_text())["carried"]["gas"]["inputs"] == {
            "gas.csv": then
        }
    assert then in Page(out / "audit.html").text
    build(source, out, "--only", "sales", "--archive", tmp_path / "a.zip", status=2)


@pytest.mark.parametrize(
    "name", ["../escape.csv", "inputs/../../escape.csv", "{}/escape.csv", "..\\escape.csv"]
)
def test_no_path_leads_out_of_an_archive(archive, tmp_path, name):
    name, files = name.format(tmp_path), members(archive)
    packed = json.loads(files["manifest.json"])["archive"]["files"] | {
        name: hashlib.sha256(b"x").hexdigest()
    }
    bad = zipped(
        tmp_path / "bad.zip", with_manifest(files | {name: b"x"}, archive={"files": packed})
    )
    result = run("verify", bad, "--recompute")
    assert (result.exit_code, "leads out" in result.stderr) == (1, True)
    assert not list(tmp_path.parent.rglob("escape.csv"))


def test_a_link_in_a_site_is_not_followed(out, archive, tmp_path):
    (out / "summary.csv").rename(tmp_path / "summary.csv")
    (out / "summary.csv").symlink_to(tmp_path / "summary.csv")
    assert "summary.csv is behind a link" in run("verify", out).stderr


def test_a_newer_format_and_a_broken_zip_get_clear_messages(source, archive, tmp_path):
    newer = zipped(tmp_path / "newer.zip", with_manifest(members(archive), format=2))
    assert "upgrade sitegen" in run("verify", newer).stderr
    assert "upgrade sitegen" in build(source, tmp_path / "o", "--previous", newer, status=2).stderr
    archive.write_bytes(archive.read_bytes()[:5000])
    result = run("verify", archive)
    assert (result.exit_code, "cut short" in result.stderr) == (1, True)


def test_an_archive_replaces_no_other_file(source, out, tmp_path):
    mine = zipped(tmp_path / "mine.zip", {"thesis.tex": b"x"})
    for target in (mine, source / "a.zip", out / "a.zip", tmp_path / "a.tar"):
        build(source, out, "--archive", target, status=2)
    assert (members(mine), out.exists()) == ({"thesis.tex": b"x"}, False)


def test_a_single_file_is_archived_alone(source, out, tmp_path):
    build(source / "gas.csv", out, "--methods", "x11", "--archive", tmp_path / "a.zip")
    assert [name for name in members(tmp_path / "a.zip") if "inputs/" in name] == ["inputs/gas.csv"]
    assert run("verify", tmp_path / "a.zip", "--recompute").exit_code == 0


def test_the_format_1_archive_is_verified_and_compared_against(tmp_path, out):
    """Never make this file again: it stands for what users have stored."""
    assert run("verify", FORMAT_1, "--recompute", "--jobs", 1).exit_code == 0
    zipfile.ZipFile(FORMAT_1).extractall(tmp_path / "old")
    source = tmp_path / "old" / "inputs"
    with (source / "gas.csv").open("a") as file:
        file.write("2010-Q3,105\n")
    build(source, out, "--previous", FORMAT_1)
    found = data(out, "gas", "changes")
    assert abs(found["level_new_observations"]).max() > 0.01 > abs(found["level_model"]).max()
    assert site_bytes(out).keys() >= {"changes.html", "series/gas/changes.html"}
