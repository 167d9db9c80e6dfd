"""Real kills, and write errors."""

import errno
import io
import itertools
import os
import random
import shutil
import signal
import time
from pathlib import Path

import pytest

from sitegen.publish.storage import atomic_write
from sitegen.publish.storage.output_folder import OutputFolder
from tests.support.projects import files_of, invented, run, write_series
from tests.support.releases import build, configure, site_bytes, start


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
    then, wanted, now = visible(old), visible(new), visible(out)
    assert all(content in (then.get(name), wanted.get(name)) for name, content in now.items())
    if run("verify", out).exit_code == 0:
        assert now in (then, wanted)
    if now != wanted or (out / ".sitegen/journal").exists():
        build(source, out, "--previous", out)
    assert (visible(out), run("verify", out).exit_code) == (wanted, 0)


@pytest.mark.parametrize(("seed", "sign"), [*enumerate([signal.SIGKILL] * 3 + [signal.SIGINT])])
def test_a_kill_leaves_no_mix_that_passes(releases, out, seed, sign):
    source, old, _ = releases
    shutil.copytree(old, out)
    process, limit = (
        start("build", source, "-o", out, "--previous", out, "--jobs", 1),
        time.time() + 300,
    )
    while (
        not (out / ".sitegen/journal").exists() and process.poll() is None and time.time() < limit
    ):
        time.sleep(0.001)
    time.sleep(random.Random(seed).uniform(0, 0.15 * seed))
    process.send_signal(sign)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    check_aftermath(*releases, out)


@pytest.mark.parametrize("writes", [0, 1, 30, 60, "manifest.json"])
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
