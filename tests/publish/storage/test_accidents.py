"""Real kills, and write errors."""

import errno
import io
import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sitegen
from sitegen.publish.storage import atomic_write
from sitegen.publish.storage.manifest import MANIFEST
from sitegen.publish.storage.output_folder import OutputFolder
from tests.support.projects import files_of, invented, run, write_series
from tests.support.releases import build, configure, site_bytes, start, zipped


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    """Today's source, the site of the release before, and what a clean build gives."""
    root = tmp_path_factory.mktemp("releases")
    configure(source := root / "source", ["x11"])
    for years, names, site in ((7, "abc", "old"), (8, "bcd", "new")):
        (source / "a.csv").unlink(missing_ok=True)
        for seed, name in enumerate(names):
            write_series(source, invented(name, "2001-Q1", years, seed))
        build(source, root / site, *["--previous", root / "old"] * (site == "new"))
    return source, root / "old", root / "new"


def visible(out):
    return {name: content for name, content in site_bytes(out).items() if name[0] != "."}


def check_aftermath(source, old, new, out):
    assert (visible(out), run("verify", out).exit_code) == (visible(old), 0)
    return check_next_build(source, new, out)


def check_next_build(source, new, out):
    report = sitegen.build(source, out, previous=out, jobs=1)
    assert (visible(out), run("verify", out).exit_code) == (visible(new), 0)
    return report


# A build that is killed as it renames something to the given path.
KILLED = """
import os, sys, sitegen
source, out, last = sys.argv[1:]
def watch(event, given):
    if event == "os.rename" and str(given[1]).replace(os.sep, "/").endswith(last):
        os.kill(os.getpid(), 9)
sys.addaudithook(watch)
sitegen.build(source, out, previous=out, jobs=1)
"""


def test_real_kills_lose_neither_the_site_nor_its_changes_nor_finished_series(releases, out):
    source, old, new = releases
    shutil.copytree(old, out)

    def killed(last):
        command = [sys.executable, "-c", KILLED, source, out, last]
        assert abs(subprocess.run(command, timeout=300, check=False).returncode) == 9

    killed("cache/d")
    assert (visible(out), run("verify", out).exit_code) == (visible(old), 0)
    killed("series/c/results.json")
    assert "cut short" in run("verify", out).stderr
    report = check_next_build(source, new, out)
    assert (report.refitted, "finished first" in report.notes[0]) == ((), True)


def test_a_site_half_written_by_version_0_1_0_is_completed(releases, out):
    source, old, new = releases
    shutil.copytree(old, out)
    zipped(out / ".sitegen/previous.zip", visible(old) | {MANIFEST: (old / MANIFEST).read_bytes()})
    written = {k: v for k, v in visible(new).items() if k.startswith(("series/b", "series/d"))}
    for name, content in (written | {"series/gone/index.html": b""}).items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_bytes(content)
    names = "".join(f"\n{name}\t" for name in (*written, "series/gone/index.html"))
    (out / ".sitegen/journal").write_text(names + "\nseries/cut")
    assert run("verify", out).exit_code == 1
    check_next_build(source, new, out)


@pytest.mark.parametrize("writes", [0, 60, "manifest.json"])
def test_a_full_disk_leaves_no_half_file(releases, out, monkeypatch, writes):
    source, old, _ = releases
    shutil.copytree(old, out)
    count, real = itertools.count(), Path.open

    class Filling(io.FileIO):
        def write(self, data):
            if next(count) == writes or (
                writes == "manifest.json" and b'"generator": "sitegen"' in data[:60]
            ):
                super().write(data[: len(data) // 2])
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return super().write(data)

    def opened(path, mode="r", *more, **named):
        return Filling(path, "x") if mode == "xb" else real(path, mode, *more, **named)

    monkeypatch.setattr(atomic_write.Path, "open", opened)
    assert "free space" in build(source, out, "--previous", out, status=1).stderr
    monkeypatch.undo()
    check_aftermath(*releases, out)


def test_a_second_build_is_refused_while_one_runs(releases, out):
    source, old, _ = releases
    shutil.copytree(old, out)
    with OutputFolder(out, source).locked():
        second = start("build", source, "-o", out)
        assert "another build" in second.communicate(timeout=300)[1]
    assert (second.returncode, files_of(out)) == (2, files_of(old))
