import os
import subprocess
import sys
import sysconfig
import venv

from tests.support.projects import ROOT
from tests.support.sites import broken_links


def call(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["NUMBA_OPT"] = "0"  # A new install compiles, and need not run fast here.
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_wheel_builds_a_site_outside_the_checkout(tmp_path, source, out):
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
    call(tmp_path / "env/bin/sitegen", "build", source, "-o", out, cwd=tmp_path)
    assert (out / "series/sales/sabl.html").is_file()
    assert broken_links(out) == []
