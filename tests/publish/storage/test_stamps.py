"""A large site's files are not hashed again, and a change to one is still noticed."""

import os
import sys
import time
from pathlib import Path

import pytest

from sitegen.publish.storage import stamps
from sitegen.publish.storage.manifest import Manifest, sha256
from sitegen.publish.storage.output_folder import OutputFolder

FILES = {f"series/s{k // 3}/data/{k}.csv": b"%03d" % k for k in range(9)}
NAME = "series/s1/data/4.csv"


@pytest.fixture
def hashed(tmp_path, monkeypatch):
    monkeypatch.setattr(stamps, "FEWEST_GROUPS", 1)
    monkeypatch.setattr(stamps, "cache_folder", lambda: tmp_path / "cache")
    real, paths = stamps.file_sha256, []
    monkeypatch.setattr(stamps, "file_sha256", lambda path: paths.append(path) or real(path))
    return paths


def rebuild(out):
    """The files that had to be written."""
    time.sleep(0.03)  # Past a step of the file system's clock.
    with (folder := OutputFolder(out, Path("source"))).locked():
        stale = [name for name in FILES if not folder.keep({name: sha256(FILES[name])})]
        folder.write(FILES)
        folder.finish(Manifest(outputs={}))
    assert folder.site_bytes() == 27 + (out / "manifest.json").stat().st_size
    return stale


def overwrite(path):
    path.write_bytes(b"bad")


def overwrite_and_backdate(path):
    before = path.stat()
    path.write_bytes(b"bad")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("harm", [Path.unlink, overwrite, overwrite_and_backdate])
def test_only_a_changed_series_is_hashed_again(out, hashed, harm):
    if harm is overwrite_and_backdate and sys.platform == "win32":
        pytest.skip("Windows keeps no time of the last change")
    assert (rebuild(out), rebuild(out)) == (list(FILES), [])
    hashed.clear()
    assert (rebuild(out), hashed) == ([], [])
    harm(out / NAME)
    assert (rebuild(out), (out / NAME).read_bytes()) == ([NAME], FILES[NAME])
    assert {Path(path).parts[-3] for path in hashed} == {"s1"}


def test_a_file_that_is_as_new_as_the_clock_is_always_hashed(out, hashed):
    rebuild(out)
    os.utime(out / NAME, (time.time() + 60,) * 2)
    for _ in range(2):
        hashed.clear()
        assert rebuild(out) == []
    assert {Path(path).parts[-3] for path in hashed} == {"s1"}


def test_damaged_stamps_only_cost_time(out, hashed, tmp_path):
    rebuild(out), rebuild(out)
    (kept,) = tmp_path.glob("cache/stamps/*")
    kept.write_bytes(b"?" * 21)
    hashed.clear()
    assert (rebuild(out), len(hashed)) == ([], len(FILES))
