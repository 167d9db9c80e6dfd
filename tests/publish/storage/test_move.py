"""The move of staged files, stopped at each of its steps."""

import errno
import itertools
import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from sitegen.core.errors import SitegenError
from sitegen.core.system.long_paths import extended
from sitegen.publish.storage import held_files
from sitegen.publish.storage.manifest import BASELINE, MOVE, Manifest
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.publish.storage.stored_site import open_stored
from sitegen.publish.storage.verify import check_files
from tests.support.projects import files_of

OLD = {"summary.csv": b"1", "same.css": b"=", "series/a/x.csv": b"a1", "series/b/c/x.csv": b"b1"}
NEW = {"summary.csv": b"2", "same.css": b"=", "series/a/x.csv": b"a2", "series/d/e/x.csv": b"d2"}
REPLACE = os.replace


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    monkeypatch.setattr(held_files, "sleep", (slept := []).append)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    return slept


def opened(out):
    return OutputFolder(out, Path("source"))


def publish(out, files):
    with (folder := opened(out)).locked():
        folder.write(files)
        with folder.scratch() as place:
            (place / "kept").write_bytes(files["summary.csv"])
            folder.write_baseline(place / "kept")
        folder.finish(Manifest(outputs={}))


def shown(out):
    """The files, with the kept release, and the folders, but nothing else of the working one."""
    files = {k: v for k, v in files_of(out).items() if k[0] != "." or k == BASELINE}
    return files, sorted(path.relative_to(out) for path in out.glob("series/**/"))


def passes(out):
    if not (out / "manifest.json").exists():
        return False
    with open_stored(out) as stored:
        return not check_files(stored).faults


@pytest.fixture
def sites(tmp_path):
    for name, files in (("old", OLD), ("new", NEW)):
        publish(tmp_path / name, files)
    return shown(tmp_path / "old"), shown(tmp_path / "new")


@contextmanager
def kills(out):
    """Copies of the folder before each change to it: what a kill at that moment would leave."""
    copies, states = [], []

    def watched(real):
        def step(*given, **named):
            if (state := (files_of(out), shown(out))) not in states:
                states.append(state)
                copies.append(out.with_name(f"{out.name}-{len(copies)}"))
                shutil.copytree(out, copies[-1])
            return real(*given, **named)

        return step

    with pytest.MonkeyPatch.context() as patch:
        for name in ("replace", "unlink", "rmdir"):
            patch.setattr(os, name, watched(getattr(os, name)))
        yield copies


def hold(monkeypatch, path, times=10**6):
    """As Windows does while another program has the file open."""
    count = itertools.count()

    def replace(source, target):
        if extended(path) in (Path(source), Path(target)) and next(count) < times:
            raise PermissionError(errno.EACCES, "it is being used by another process", str(source))
        REPLACE(source, target)

    monkeypatch.setattr(os, "replace", replace)


def check_next_run(copies, old, new):
    outcomes = set()
    for copy in copies:
        moving, left = (copy / MOVE).exists(), shown(copy)
        assert not passes(copy) if moving else left in (old, new)
        with opened(copy).locked():
            assert shown(copy) == (new if moving else left)
        publish(copy, NEW)
        assert (shown(copy), passes(copy)) == (new, True)
        assert {path.name for path in (copy / ".sitegen").iterdir()} <= {"lock", "previous.zip"}
        outcomes.add("moving" if moving else "old" if left == old else "new")
    assert outcomes >= {"old", "moving"}


@pytest.mark.parametrize("first_build", [False, True])
def test_a_kill_at_any_step_leaves_the_earlier_site_or_a_move_that_is_finished(
    sites, out, first_build
):
    if not first_build:
        publish(out, OLD)
    with kills(out) as copies:
        publish(out, NEW)
    check_next_run(copies, ({}, []) if first_build else sites[0], sites[1])


def test_a_kill_at_any_step_of_undoing_a_move_is_finished_too(sites, out, monkeypatch):
    publish(out, OLD)
    hold(monkeypatch, out / "manifest.json")
    with kills(out) as copies, pytest.raises(SitegenError):
        publish(out, NEW)
    check_next_run(copies, *sites)


@pytest.mark.parametrize("name", [*sorted({*OLD, *NEW} - {"same.css"}), "manifest.json", BASELINE])
def test_a_held_file_is_named_and_the_earlier_site_stays(sites, out, monkeypatch, pauses, name):
    publish(out, OLD)
    hold(monkeypatch, out / name)
    with pytest.raises(SitegenError, match=r"close it .* earlier site is as it was") as raised:
        publish(out, NEW)
    assert str(raised.value).startswith(f"{out / name} cannot be replaced")
    assert (shown(out), passes(out), 1 < sum(pauses) < 5) == (sites[0], True, True)
    hold(monkeypatch, out / name, times=3)
    publish(out, NEW)
    assert shown(out) == sites[1]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows holds open files")
@pytest.mark.parametrize("name", ["summary.csv", "series/b/c/x.csv", "manifest.json", BASELINE])
def test_a_file_that_is_really_open_is_named_and_then_waited_for(sites, out, monkeypatch, name):
    publish(out, OLD)
    with (out / name).open("rb") as stream:
        with pytest.raises(SitegenError, match=r"close it .* as it was") as raised:
            publish(out, NEW)
        assert str(raised.value).startswith(f"{out / name} cannot be replaced")
        assert (shown(out), passes(out)) == (sites[0], True)
        monkeypatch.setattr(held_files, "sleep", lambda pause: stream.close())
        publish(out, NEW)
        assert stream.closed
    assert shown(out) == sites[1]


def test_ctrl_c_after_any_rename_leaves_one_site_whole(sites, tmp_path, monkeypatch):
    for step in itertools.count():
        shutil.copytree(tmp_path / "old", out := tmp_path / str(step))

        def replace(source, target, step=step, count=itertools.count()):  # noqa: B008
            REPLACE(source, target)
            if next(count) == step:
                raise KeyboardInterrupt

        monkeypatch.setattr(os, "replace", replace)
        try:
            publish(out, NEW)
            break
        except KeyboardInterrupt:
            assert shown(out)[0] in (sites[0][0], sites[1][0])
    assert step > 10


def test_a_file_put_in_the_way_of_an_interrupted_move_is_not_overwritten(sites, out):
    publish(out, OLD)
    with kills(out) as copies:
        publish(out, NEW)
    copy = next(copy for copy in copies if shown(copy)[0].get("summary.csv") == b"2")
    (mine := copy / "series/d/e/x.csv").parent.mkdir(parents=True)
    mine.write_bytes(b"mine")
    with pytest.raises(SitegenError, match="move that away"):
        publish(copy, NEW)
    assert shown(copy)[0] == sites[0][0] | {"series/d/e/x.csv": b"mine"}


@pytest.mark.parametrize("plan", ["{", '{"added": [], "replaced": [], "removed": ["../mine"]}'])
def test_a_damaged_plan_is_not_followed(sites, out, plan):
    publish(out, OLD)
    (out / MOVE).write_text(plan)
    with pytest.raises(SitegenError, match="is damaged"):
        publish(out, NEW)
    assert shown(out) == sites[0]


def test_staged_paths_are_short_whatever_the_name(out):
    with (folder := opened(out)).locked():
        folder.write({f"series/{'x' * 80}/figures/{'y' * 60}.svg": b""})
    assert max(map(len, files_of(out))) == 32
