"""A manifest that is too large for one file, and the size that a build reports."""

import json

import pytest

from sitegen.cli.terminal import size_in_words
from sitegen.inputs import limits
from sitegen.publish.storage import manifest
from sitegen.publish.storage.manifest import MANIFEST, Manifest, NotASite, read_manifest, sha256
from tests.support.projects import run
from tests.support.releases import build, configure


@pytest.fixture
def small_limits(monkeypatch):
    """Every limit at a 20,000th, so that two series stand for many thousands."""
    for name in ("_INLINE_BYTES", "_PART_BYTES"):
        monkeypatch.setattr(manifest, name, getattr(manifest, name) // 20_000)


def stored(outputs):
    files = dict(manifest.manifest_parts(outputs))
    whole = outputs | {name: sha256(content) for name, content in files.items()}
    return files | {MANIFEST: Manifest(outputs=whole, parts=tuple(files)).packed()}, whole


def listing(count):
    return {f"series/s{k // 9}/{k}.svg": sha256(bytes(k)) for k in range(count)}


@pytest.mark.parametrize("count", [0, 100, 125, 130, 150, 2000])
def test_no_file_passes_the_limit_and_nothing_is_lost(small_limits, count):
    files, whole = stored(listing(count))
    if count < 2000:  # Beyond that, the list of the parts is out of scale.
        assert max(map(len, files.values())) <= limits.FILE_BYTES // 20_000
    assert read_manifest(files.__getitem__, "site").outputs == whole
    fields = json.loads(files[MANIFEST])
    assert (fields["format"], "parts" in fields) == ((2, True) if len(files) > 1 else (1, False))


def test_faulty_parts_are_named(small_limits, monkeypatch):
    files, whole = stored(listing(200))
    part = "manifest/1.json"
    no_list = Manifest(outputs={part: sha256(b"[]")}, parts=(part,)).packed()
    for changed, fault in [
        ({part: b"{}"}, "1.json, a part of its manifest, has changed"),
        ({part: b"[]", MANIFEST: no_list}, "1.json, a part of its manifest, is damaged"),
        ({MANIFEST: Manifest(outputs=whole, parts=("../x",)).packed()}, "damaged, at parts"),
    ]:
        with pytest.raises(NotASite, match=fault):
            read_manifest((files | changed).__getitem__, "site")
    monkeypatch.setattr(manifest, "_ALL_PARTS_BYTES", 1000)
    with pytest.raises(NotASite, match="has over"):
        read_manifest(files.__getitem__, "site")


def test_a_site_with_parts_is_verified_compared_and_rebuilt(source, out, tmp_path, monkeypatch):
    configure(source, ["x11"])
    with monkeypatch.context() as patch:
        patch.setattr(manifest, "_INLINE_BYTES", 5000)
        patch.setattr(manifest, "_PART_BYTES", 2000)
        said = build(source, out, "--archive", archive := tmp_path / "a.zip").stderr
    size = sum(
        p.stat().st_size for p in out.rglob("*") if p.is_file() and ".sitegen" not in p.parts
    )
    assert f"size: {size / 1e6:.1f} MB" in said and (out / "manifest/2.json").exists()
    assert [run("verify", each).exit_code for each in (out, archive)] == [0, 0]
    (out / "series/gas/x11.html").write_text("changed")
    assert "series/gas/x11.html has changed" in run("verify", out).stderr
    build(source, out, "--previous", archive, "--only", "gas", "--prune")
    assert not (out / "manifest").exists() and not (out / "series/sales").exists()
    assert run("verify", out).exit_code == 0


def test_a_site_too_large_for_github_pages_gets_advice():
    assert size_in_words(999_000_000) == "999.0 MB"
    assert size_in_words(1_234_000_000).startswith("1.23 GB, and GitHub Pages takes 1 GB; books")
