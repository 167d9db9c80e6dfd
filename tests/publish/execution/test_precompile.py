import subprocess
import sys

from sitegen.numerics.jit import kernels
from tests.support.releases import configure, start


def test_compiling_is_said_and_done_once_for_every_method(source, out, tmp_path):
    configure(source, ["all"])
    cache = {kernels.CACHE_VARIABLE: str(tmp_path / "cache"), "NUMBA_OPT": "0"}
    said = start("build", source, "-o", out, "--jobs", 2, **cache).communicate(timeout=600)[1]
    assert (said.count("note: compiling"), "2 of 2 series adjusted\n" in said) == (1, True)
    (marker,) = tmp_path.glob("cache/*/*.warm")
    made = {path.name: path.stat().st_mtime_ns for path in tmp_path.glob("cache/**/*.nbc")}
    assert made and [name for name, time in made.items() if time > marker.stat().st_mtime_ns] == []
    again = start("build", source, "-o", out, "--methods", "x11", **cache)
    assert "note: compiling" not in again.communicate(timeout=600)[1]


def test_where_the_install_cannot_be_written_another_folder_serves(tmp_path, monkeypatch):
    (blocked := tmp_path / "file").touch()
    monkeypatch.setattr(kernels, "PACKAGE", blocked)
    for name in (kernels.CACHE_VARIABLE, "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert kernels.cache_folder.__wrapped__() == tmp_path / "sitegen"
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    assert kernels.cache_folder.__wrapped__().is_dir()


def test_a_build_with_nothing_to_do_loads_no_heavy_library(source, out):
    script = "import sitegen, sys; sitegen.build(*sys.argv[1:]); print(*sys.modules)"
    for _ in range(2):
        command = [sys.executable, "-c", script, source, out]
        loaded = subprocess.run(command, capture_output=True, text=True, check=True, timeout=600)
    assert {"numba", "scipy", "matplotlib", "jinja2"} & set(loaded.stdout.split()) == set()
