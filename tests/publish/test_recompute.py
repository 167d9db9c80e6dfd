"""Results that rounding decides, under verify --recompute."""

import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest

from sitegen.publish import plan, recompute
from sitegen.review.pipeline import adjust_series
from tests.support.projects import invented, rows, run, write_series
from tests.support.releases import build, configure, members, zipped

SERIES = invented("gas", "2001-Q1", years=8)
TABLE = "series/gas/data/x11.csv"


@pytest.fixture
def archive(tmp_path, out):
    configure(source := tmp_path / "source", ["x11"])
    write_series(source, SERIES)
    build(source, out, "--archive", tmp_path / "site.zip")
    return tmp_path / "site.zip"


def on_a_ridge(monkeypatch):
    """As another processor might: the trend is 1% higher unless the first value is rounded up."""

    def adjust(configured):
        review = adjust_series(configured)
        if configured.series.values[0] > SERIES.values[0]:
            return review
        (outcome,) = review.outcomes
        other = replace(outcome.decomposition, trend=outcome.decomposition.trend * 1.01)
        return replace(review, outcomes=(replace(outcome, decomposition=other),))

    monkeypatch.setattr(recompute, "adjust_series", adjust)


def altered(archive, name=TABLE):
    files = members(archive)
    value = rows(files[name].decode())[5]["adjusted"]
    files[name] = files[name].replace(value.encode(), repr(float(value) * 1.00001).encode())
    manifest = json.loads(files["manifest.json"])
    manifest["outputs"][name] = hashlib.sha256(files[name]).hexdigest()
    return zipped(archive.with_name("altered.zip"), files | {"manifest.json": json.dumps(manifest)})


def verify(archive):
    result = run("verify", archive, "--recompute", "--jobs", 1)
    return result.exit_code, result.stderr


def test_a_table_that_another_rounding_gives_is_verified_with_a_note(archive, monkeypatch):
    assert "rounding" not in verify(archive)[1].replace(str(archive), "")
    on_a_ridge(monkeypatch)
    status, said = verify(archive)
    assert status == 0
    assert f"note: {TABLE}: trend of" in said
    assert "rounding decides this result" in said


def test_an_altered_table_fails_whether_or_not_rounding_moves_it(archive, monkeypatch):
    status, said = verify(altered(archive))
    assert status == 1
    assert "rounding does not explain it: 16 runs" in said
    on_a_ridge(monkeypatch)
    status, said = verify(altered(archive))
    assert status == 1
    assert "sensitive to rounding: 16 runs" in said


def test_an_archive_that_has_plainly_failed_is_not_tried_to_the_end(tmp_path, out, monkeypatch):
    configure(source := tmp_path / "source", ["x11"])
    for id_ in ("gas", "oil"):
        write_series(source, replace(SERIES, id=id_))
    build(source, out, "--archive", archive := tmp_path / "site.zip")
    monkeypatch.setattr(recompute, "_BATCH", 1)
    status, said = verify(altered(altered(archive), TABLE.replace("gas", "oil")))
    assert (status, said.count("differs: "), said.count("16 runs")) == (1, 2, 1)


def test_nudging_is_seeded_reaches_the_parts_and_keeps_zeros_and_gaps(tmp_path):
    configure(tmp_path, ["x11"], '[aggregates.sum]\nparts = ["gas", "oil"]\n')
    values = np.r_[SERIES.values[:5], 0, np.nan, SERIES.values[7:]]
    write_series(tmp_path, SERIES)
    write_series(tmp_path, replace(SERIES, id="oil", values=values))
    (total,) = (entry for entry in plan.load(tmp_path).entries if entry.series.id == "sum")
    runs = (each.with_parts() for each in (total, *(recompute.nudged(total, 1) for _ in range(2))))
    for own, one, other in zip(*runs, strict=True):
        np.testing.assert_allclose(one.series.values, own.series.values, rtol=1e-14)
        np.testing.assert_array_equal(one.series.values, other.series.values)
        assert not np.array_equal(one.series.values, own.series.values, equal_nan=True)
