import os
import subprocess
import sys
import sysconfig
import venv

import pytest

from sitegen.numerics.jit.kernels import CACHE_VARIABLE
from tests.support.projects import ROOT
from tests.support.releases import configure
from tests.support.sites import broken_links


def call(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment[CACHE_VARIABLE] = str(cwd / "cache")
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip() + done.stderr


@pytest.mark.slow
def test_the_wheel_builds_a_site_outside_the_checkout_and_compiles_once_for_every_method(
    tmp_path, source, out
):
    call(sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, ROOT, cwd=tmp_path)
    (wheel,) = tmp_path.glob("seasonal_sitegen-*.whl")
    venv.create(tmp_path / "env")
    python = tmp_path / "env/bin/python"
    install = ("install", "--no-deps", "--no-index", wheel)
    call(sys.executable, "-m", "pip", "--python", python, *install, cwd=tmp_path)
    # Borrow the dependencies, so that no network is needed. This does not expose the checkout.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    where = call(python, "-c", "import sitegen; print(sitegen.__file__)", cwd=tmp_path)
    assert where.startswith(str(packages))
    configure(source, ["all"])
    build = (tmp_path / "env/bin/sitegen", "build", source, "-o", out)
    said = call(*build, "--jobs", "2", cwd=tmp_path)
    assert (said.count("note: compiling"), "2 of 2 series adjusted\n" in said) == (1, True)
    assert (out / "series/sales/x12.html").is_file()
    assert broken_links(out) == []

    marker = max(tmp_path.glob("cache/*/*.warm"), key=lambda path: path.stat().st_mtime_ns)
    made = {path.name: path.stat().st_mtime_ns for path in tmp_path.glob("cache/**/*.nbc")}
    assert made and [name for name, time in made.items() if time > marker.stat().st_mtime_ns] == []
    assert "note: compiling" not in call(*build, "--methods", "x11", cwd=tmp_path)
