import subprocess
import sys

import pytest

from sitegen.numerics.jit import kernels
from sitegen.publish.execution import precompile
from sitegen.publish.plan import load
from sitegen.regarima import crowded_fit
from tests.support.releases import configure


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
    configure(source, ["x11", "sabl"])
    script = "import sitegen, sys; sitegen.build(*sys.argv[1:]); print(*sys.modules)"
    for _ in range(2):
        command = [sys.executable, "-c", script, source, out]
        loaded = subprocess.run(command, capture_output=True, text=True, check=True, timeout=600)
    assert {"numba", "scipy", "matplotlib", "jinja2"} & set(loaded.stdout.split()) == set()


@pytest.mark.parametrize(
    ("stated", "further"),
    [
        ('methods = ["x12", "sabl"]', []),
        ('methods = ["x11", "bsm"]', ["structural"]),
        ('methods = ["x12"]\noptimizer = "x13"', ["iterated"]),
        ('methods = ["x12", "other"]\n[variants.other]\nmethod = "trig-1"', ["structural"]),
    ],
)
def test_only_the_kernels_of_the_chosen_methods_are_compiled(source, monkeypatch, stated, further):
    monkeypatch.setattr(precompile, "precompiled_marker", lambda group: source / group)
    (source / "sitegen.toml").write_text(f"[defaults]\n{stated}\n")
    entries = load(source).entries
    assert precompile.uncompiled(entries) == ["regarima", "smoothers", *further]
    (source / "regarima").touch()
    assert precompile.uncompiled(entries) == ["smoothers", *further]
    assert set(precompile.uncompiled(entries, hurried=True)) == {"smoothers", "crowded", *further}


def test_the_sample_for_a_crowd_of_outliers_has_one(monkeypatch):
    called = set()
    for name in ("maximize_with_outliers", "outlier_statistics"):
        own = getattr(crowded_fit, name)
        monkeypatch.setattr(crowded_fit, name, lambda *a, own=own: called.add(own) or own(*a))
    precompile._compile("crowded")
    assert len(called) == 2
