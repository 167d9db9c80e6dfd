"""What a user waits for: the first run, the examples on one core and on two, and rebuilds.

python -m tests.benchmarks.build_speed
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import chain
from pathlib import Path

import numpy as np

from sitegen.numerics.jit.kernels import CACHE_VARIABLE
from tests.support.projects import EXAMPLES


def seconds(*arguments, **environment):
    command, before = [sys.executable, "-m", "sitegen", *map(str, arguments)], time.perf_counter()
    subprocess.run(
        command, env=os.environ | environment, check=True, capture_output=True, timeout=900
    )
    return time.perf_counter() - before


def measure(root):
    source, cache = shutil.copytree(EXAMPLES, root / "series"), {CACHE_VARIABLE: str(root / "kept")}
    # An installed package has its bytecode, whatever this shell says.
    cache |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(root / "bytecode")}

    def build(out, jobs=2):
        return seconds("build", source, "-o", root / out, "--jobs", jobs, **cache)

    yield "--help", min(seconds("--help", **cache) for _ in range(3))
    build("first")
    two, one = np.median([(build(f"two{k or ''}"), build(f"one{k}", 1)) for k in range(3)], axis=0)
    yield "the examples on two cores", two
    yield f"on one core ({one / two:.2f} times as long)", one
    yield "nothing changed", min(build("two") for _ in range(3))
    (source / "uk-gas.md").write_text("Edited.")
    yield "one note changed", build("two")
    with (source / "airline-passengers.csv").open("a") as file:
        file.write("1961-01,450\n")
    yield "one series changed", build("two")


def first_page(root):
    """From a new install, which has its bytecode and no compiled kernel."""
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(root / "bytecode")}
    seconds("init", root / "new", **bytecode)

    def build(out, cache, *more):
        cache = {CACHE_VARIABLE: str(root / cache)}
        return seconds(
            "build", root / "new", "-o", root / out, "--jobs", 2, *more, **bytecode, **cache
        )

    cold, warm = build("cold", "empty"), build("warm", "empty")
    yield "a new project's first build", cold
    yield "  of which compiling", cold - warm
    yield '  with methods = ["x12"]', build("x12", "other", "--methods", "x12")


def main():
    with tempfile.TemporaryDirectory() as root:
        for name, taken in chain(measure(Path(root)), first_page(Path(root))):
            print(f"{name:40} {taken:6.2f} s", flush=True)


if __name__ == "__main__":
    main()
