"""Brief books of a random 200 of the M3 series, and of all 2,184: failures, time and memory.

python -m tests.benchmarks.scale [--sizes 200 2184] [--jobs 2]

It needs 3 GB of disk, and Linux for the memory.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.support import m3
from tests.support.projects import rows, write_series

# It runs in a fresh process, whose peak owes nothing to the loading of M3.
_BUILD = """
import re, resource, sys, sitegen
sitegen.build(sys.argv[1], sys.argv[2], jobs=int(sys.argv[3]), overrides=["books=brief"])
own = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def build(source, out, jobs):
    """Seconds on the clock and of the processor, and the peak MB of the caller and a worker."""
    before, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-c", _BUILD, source, out, str(jobs)]
    said = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=4 * 3600).stdout
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
    return time.perf_counter() - before, used, *(int(word) / 1000 for word in said.split())


def report(size, jobs, root):
    for series in m3.sample(size, 0):
        write_series(root / "source", series)
    clock, used, caller, worker = build(root / "source", root / "site", jobs)
    table = rows((root / "site" / "summary.csv").read_text())
    print(
        f"{size} series: {clock:.0f} s, {clock / size:.3f} s a series ({used / size:.3f} s of CPU)"
    )
    print(f"  peak memory: the caller {caller:.0f} MB, a worker {worker:.0f} MB")
    print(f"  adjustments: {dict(Counter(row['status'] for row in table))}")
    for row in table:
        if row["status"] == "failed":
            print(f"  failed: {row['series']}, {row['method']}: {row['reason']}")
    again = build(root / "source", root / "site", jobs)[0]
    print(f"  nothing changed: {again:.1f} s, {again / clock:.3f} of the build", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[200, 2184])
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    for size in options.sizes:
        with tempfile.TemporaryDirectory() as root:
            report(size, options.jobs, Path(root))


if __name__ == "__main__":
    main()
