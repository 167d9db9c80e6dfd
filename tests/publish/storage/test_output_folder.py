import json
import sys

import pytest

from sitegen.publish.storage.output_folder import OutputFolder
from tests.support.projects import files_of, rows, run


def build(source, out, *arguments):
    return run("build", source, "-o", out, "--jobs", 1, "--methods", "x11", *arguments)


@pytest.mark.parametrize("name", ["thesis.tex", "index.html", "manifest.json"])
def test_a_foreign_folder_is_refused(source, out, name):
    out.mkdir()
    (out / name).write_text('{"format": 1}')
    assert build(source, out).exit_code == 2
    assert files_of(out) == {name: b'{"format": 1}'}


@pytest.mark.parametrize("where", [".", "site", ".."])
def test_overlap_with_the_source_is_refused(source, where):
    before = files_of(source.parent)
    result = build(source, source / where)
    assert (result.exit_code, files_of(source.parent)) == (2, before)
    assert "overlaps" in result.stderr


def test_a_rebuild_removes_only_its_own_stale_files(source, out):
    out.mkdir()
    (out / ".nojekyll").touch()
    build(source, out)
    (out / "CNAME").write_text("example.org")
    (out / "series/gas/remarks.txt").write_text("mine")
    (source / "gas.csv").unlink()
    assert build(source, out).exit_code == 0
    listed = set(json.loads((out / "manifest.json").read_text())["outputs"]) | {"manifest.json"}
    found = {name for name in files_of(out) if not name.startswith(".sitegen/")}
    assert found - listed == {".nojekyll", "CNAME", "series/gas/remarks.txt"}
    assert not any(name.startswith("series/gas/") for name in listed)


def test_a_users_file_in_the_way_is_not_overwritten(source, out):
    build(source, out, "--only", "sales")
    (out / "series/gas").mkdir()
    (out / "series/gas/index.html").write_text("mine")
    result = build(source, out)
    assert (result.exit_code, (out / "series/gas/index.html").read_text()) == (1, "mine")
    assert "series/gas/index.html" in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege there")
def test_nothing_is_written_or_removed_through_a_link(source, out, tmp_path):
    build(source, out)
    (out / "series/gas").rename(tmp_path / "kept")
    (out / "series/gas").symlink_to(tmp_path / "kept")
    before = files_of(tmp_path / "kept")
    assert build(source, out, "--set", "title=Other").exit_code == 1
    assert files_of(tmp_path / "kept") == before


def test_paths_in_a_manifest_cannot_lead_out(source, out):
    build(source, out)
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["outputs"] |= {"../source/gas.csv": "", str(source / "sales.csv"): ""}
    (out / "manifest.json").write_text(json.dumps(manifest))
    before = files_of(source)
    assert (build(source, out).exit_code, files_of(source)) == (0, before)


def test_an_unfinished_build_is_taken_up(source, out):
    OutputFolder(out, source).write({"series/old/index.html": b"left behind"})
    assert build(source, out).exit_code == 0
    assert b"left behind" not in files_of(out).values()


def test_only_keeps_the_wider_site_unless_pruned(source, out):
    build(source, out)
    whole = files_of(out)
    build(source, out, "--only", "g*")
    assert files_of(out).keys() == whole.keys()
    assert files_of(out)["index.html"] == whole["index.html"]
    build(source, out, "--only", "g*", "--prune")
    assert [row["series"] for row in rows((out / "summary.csv").read_text())] == ["gas"]
    assert not (out / "series/sales").exists()


def test_a_file_of_the_build_is_read_back_and_a_big_one_is_moved_in(source, out):
    folder = OutputFolder(out, source)
    with folder.locked():
        folder.write({"a/small.csv": b"1"})
        with folder.scratch() as place:
            (place / "big").write_bytes(folder.read("a/small.csv") * 3)
            folder.write_from("big.xlsx", place / "big")
        folder.finish(folder.published)
    assert ((out / "big.xlsx").read_bytes(), run("verify", out).exit_code) == (b"111", 0)


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege there")
@pytest.mark.parametrize("name", ["index.html", "series/gas/results.json"])
def test_a_link_to_the_same_bytes_becomes_a_file_again(source, out, tmp_path, name):
    assert build(source, out).exit_code == 0
    kept = (out / name).rename(tmp_path / "kept")
    (out / name).symlink_to(kept)
    assert build(source, out).exit_code == 0
    assert not (out / name).is_symlink()
    assert (out / name).read_bytes() == kept.read_bytes()
