import os

import pytest

# Tests run side by side, and BLAS threads would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a browser or another process."""
    from sitegen.publish.execution.workers import cores

    return cores() + 1


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile once, before each of the workers would."""
    from sitegen.publish.execution.runner import Runner

    list(Runner(2, say=print).run(str, print, ["a job of no known kind needs every kernel"]))


@pytest.fixture
def source(tmp_path):
    """A folder with one monthly and one quarterly series, and two quick methods."""
    from tests.support.projects import invented, write_series

    folder = tmp_path / "source"
    write_series(folder, invented("sales", "2010-05"))
    write_series(folder, invented("gas", "2001-Q3", years=9, seed=1))
    (folder / "sitegen.toml").write_text('[defaults]\nmethods = ["x11", "sabl"]\n')
    return folder


@pytest.fixture
def out(tmp_path):
    return tmp_path / "site"


@pytest.fixture
def broken_sabl(monkeypatch):
    from dataclasses import replace

    from sitegen.methods.registry import METHODS

    monkeypatch.setitem(METHODS, "sabl", replace(METHODS["sabl"], fit=lambda task: 1 / 0))
