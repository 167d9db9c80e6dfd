"""Results that version 0.1.0 stored, under today's code. Never make those files again."""

import hashlib
import json
import re
import shutil
import zipfile

import numpy as np
import pytest

from sitegen.core.config.settings import Settings
from sitegen.review.adjustment.corrections import CORRECTIONS
from sitegen.review.adjustment.outcomes import run_methods
from tests.support.projects import ROOT, invented, rows, run
from tests.support.releases import build, columns, data, members, zipped

ARCHIVE = ROOT / "tests/publish/numbers-0.1.0.zip"


def archived(id_, method):
    return columns(members(ARCHIVE)[f"series/{id_}/data/{method}.csv"].decode())


def altered(tmp_path, name="", version="0.1.0"):
    """The archive with one value changed, or another version, and a manifest that agrees."""
    files = members(ARCHIVE)
    manifest = json.loads(files["manifest.json"])
    manifest["versions"]["sitegen"] = version
    if name:
        value = rows(files[name].decode())[5]["adjusted"]
        files[name] = files[name].replace(value.encode(), b"1.0")
        manifest["outputs"][name] = hashlib.sha256(files[name]).hexdigest()
    return zipped(tmp_path / "altered.zip", files | {"manifest.json": json.dumps(manifest)})


@pytest.fixture
def inputs(tmp_path):
    zipfile.ZipFile(ARCHIVE).extractall(tmp_path / "old")
    return tmp_path / "old" / "inputs"


def test_recompute_takes_corrections_back_or_names_them():
    result = run("verify", ARCHIVE, "--recompute", "--jobs", 1)
    assert result.exit_code == 0, result.stderr
    # The archive has no published series and no spec file.
    met = (c for c in CORRECTIONS if not c.touches_published and not c.title.startswith("Spec"))
    assert all(c.setting in result.stderr for c in met)
    named = re.findall(
        r"note: (\S+): .*the correction \"(.*)\" in 0.2.0, and sitegen 0.1.0", result.stderr
    )
    assert named == [
        ("series/variety-stores/data/x12.csv", "Innovational outliers are estimated with the model")
    ]


@pytest.mark.parametrize("name", ["airline-passengers/data/sabl", "variety-stores/data/stl"])
def test_a_correction_excuses_no_other_difference(tmp_path, name):
    result = run("verify", altered(tmp_path, f"series/{name}.csv"), "--recompute", "--jobs", 1)
    assert result.exit_code == 1
    assert re.findall(r"differs: (\S+):", result.stderr) == [f"series/{name}.csv"]


def test_a_file_that_gives_other_periods_fails_and_the_readers_correction_is_named(tmp_path):
    files, name = members(ARCHIVE), "series/airline-passengers/data/x11.csv"
    manifest = json.loads(files["manifest.json"])
    manifest["outputs"] = {
        key: hashed for key, hashed in manifest["outputs"].items() if "/data/" not in key
    }
    kept = {key: content for key, content in files.items() if "/data/" not in key}
    kept[name] = files[name].replace(b"\n19", b"\n18")
    manifest["outputs"][name] = hashlib.sha256(kept[name]).hexdigest()
    archive = zipped(tmp_path / "a.zip", kept | {"manifest.json": json.dumps(manifest)})
    result = run("verify", archive, "--recompute", "--jobs", 1)
    assert result.exit_code == 1
    assert '"Misread files" in 0.2.0 touches, sitegen 0.1.0 reproduces' in result.stderr


def test_every_series_of_the_archive_needs_its_correction(tmp_path):
    result = run("verify", altered(tmp_path, version="0.2.0"), "--recompute", "--jobs", 1)
    same = {name for name in members(ARCHIVE) if "/data/" in name}
    same -= set(re.findall(r"differs: (\S+):", result.stderr))
    assert same == {"series/airline-passengers/data/x11.csv"}


@pytest.mark.parametrize("freedom", ["nothing", "factors"])
def test_estimates_that_were_frozen_stand(inputs, out, freedom):
    shutil.copy(ARCHIVE.with_name("frozen-0.1.0.toml"), inputs / "sitegen.frozen.toml")
    build(inputs, out, "--only", "airline*", "--set", f"frozen={freedom}")
    for method in ("sabl", "stl"):
        now, then = data(out, "airline-passengers", method), archived("airline-passengers", method)
        np.testing.assert_allclose(now["adjusted"], then["adjusted"], rtol=1e-9)


def test_the_changes_page_lays_a_revision_to_the_correction(inputs, out):
    build(inputs, out, "--only", "airline*", "--only", "sales", "--previous", ARCHIVE)
    for id_, title in (("airline-passengers", "SABL keeps"), ("sales", "Regressors are centred")):
        found = data(out, id_, "changes")
        assert np.abs(found["level_revision"]).max() > 0.1
        np.testing.assert_allclose(found["level_model"], found["level_revision"], atol=1e-2)
        assert title in (out / "series" / id_ / "changes.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("ma", "sma", "touched"), [(0.5, 0.6, False), (0.5, 1.0, False), (-1.0, 0.6, True)]
)
def test_the_correction_of_cancelled_roots_touches_only_such_models(ma, sma, touched):
    [correction] = (c for c in CORRECTIONS if "roots cancel" in c.title)
    fixed = {"ma": (ma,), "sma": (sma,)}
    settings = Settings(methods=("canonical", "x12"), arima="(0 1 1)(0 1 1)", fixed=fixed)
    outcomes = run_methods(invented(years=8), settings).outcomes
    assert [correction.bears_on(o.adjuster) for o in outcomes] == [touched, False]


def test_the_upgrade_page_lists_every_correction():
    page = (ROOT / "docs/upgrading.md").read_text(encoding="utf-8").splitlines()
    for each in CORRECTIONS:
        [row] = [line for line in page if line.startswith(f"| {each.version} | {each.title} |")]
        assert row.endswith(f"| `{each.setting}` |" if each.setting else "| none |")
