"""Brief books of a random 200 of the M3 series, and of all 2,184: failures, time and memory.

python -m tests.benchmarks.scale [--sizes 200 2184] [--jobs 2] [--dask]

With --dask the jobs run on a cluster of that many workers on this machine. The last lines say what
50,000 such series would need. It needs 3 GB of disk, and Linux for the memory.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, nullcontext
from pathlib import Path
from types import SimpleNamespace

import psutil

from tests.support import m3
from tests.support.projects import rows, write_series

MANY = 50_000
_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
# It runs in a fresh process, whose peak owes nothing to the loading of M3.
_BUILD = """
import json, pickle, re, resource, sys, time
from collections import Counter
import sitegen
from sitegen.publish.execution.runner import Runner

found, as_finished = Counter(during=0, sent=0, received=0), Runner.as_finished

def counted(*given):
    began = time.process_time()
    for job, output in as_finished(*given):
        found["sent"] += len(pickle.dumps(job))
        found["received"] += len(pickle.dumps(output))
        yield job, output
    found["during"] = time.process_time() - began

Runner.as_finished = counted
source, out, jobs, scheduler = sys.argv[1:]
report = sitegen.build(
    source, out, jobs=int(jobs), scheduler=scheduler or None, overrides=["books=brief"]
)
children = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
found.update(caller=time.process_time(), workers=sum(children[:2]), site=report.site_bytes)
print(json.dumps({**found, "peak": peak / 1000, "worker_peak": children.ru_maxrss / 1000}))
"""


@contextmanager
def local_cluster(workers, folder):
    """Its address, its scheduler's process, and its workers' processes."""
    from distributed import Client

    processes = []

    def launch(kind, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *arguments, *_LOOPBACK]
        processes.append(psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT))

    try:
        launch("scheduler", "--port", "0", "--scheduler-file", str(card := folder / "card.json"))
        limit = time.time() + 120
        while not (card.exists() and card.read_text().endswith("}")) and time.time() < limit:
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        for _ in range(workers):
            launch("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        yield SimpleNamespace(address=address, scheduler=processes[:1], workers=processes[1:])
    finally:
        for process in processes:
            process.kill()
            process.wait()


def _with_children(processes):
    return [each for process in processes for each in (process, *process.children(recursive=True))]


def _seconds(processes):
    return sum(sum(process.cpu_times()[:4]) for process in _with_children(processes))


def _peak(process):
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1000


def build(root, jobs, cluster=None):
    """Seconds on the clock and of each processor, peak MB, and the bytes of the jobs and site."""
    parts = {name: getattr(cluster, name, []) for name in ("workers", "scheduler")}
    before, began = {name: _seconds(own) for name, own in parts.items()}, time.perf_counter()
    arguments = root / "source", root / "site", str(jobs), cluster.address if cluster else ""
    command = [sys.executable, "-c", _BUILD, *arguments]
    said = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=4 * 3600).stdout
    found = {"clock": time.perf_counter() - began, "scheduler": 0} | json.loads(said)
    if cluster:
        found |= {name: _seconds(own) - before[name] for name, own in parts.items()}
        dask, *children = map(_peak, _with_children(cluster.workers[:1]))
        found |= {"dask_peak": dask, "worker_peak": sum(children)}
    return SimpleNamespace(**found)


def measure(size, jobs, root, cluster=None):
    """A clean build, one with nothing changed, and one with one series changed."""
    for series in (sample := m3.sample(size, 0)):
        write_series(root / "source", series)
    clean, again = build(root, jobs, cluster), build(root, jobs)
    write_series(root / "source", sample[0].window(sample[0].start + 1, sample[0].end))
    return SimpleNamespace(size=len(sample), clean=clean, again=again, one=build(root, jobs))


def report(run, root):
    clean, size = run.clean, run.size
    table = rows((root / "site" / "summary.csv").read_text())
    print(f"{size} series: {clean.clock:.0f} s, {clean.clock / size:.3f} s a series")
    print(
        f"  processor time a job: workers {clean.workers / size:.3f} s, "
        f"scheduler {clean.scheduler / size:.3f} s, caller {clean.caller / size:.3f} s, "
        f"of which {clean.during / size:.3f} s while jobs run"
    )
    print(
        f"  a job sends {clean.sent / size / 1e3:.0f} KB, gets {clean.received / size / 1e3:.0f} KB"
    )
    print(f"  peak memory: the caller {clean.peak:.0f} MB, a worker {clean.worker_peak:.0f} MB")
    if hasattr(clean, "dask_peak"):
        print(f"  and the Dask process that starts a worker {clean.dask_peak:.0f} MB")
    print(f"  adjustments: {dict(Counter(row['status'] for row in table))}")
    for row in table:
        if row["status"] == "failed":
            print(f"  failed: {row['series']}, {row['method']}: {row['reason']}")
    for name, own in (("nothing changed", run.again), ("one series changed", run.one)):
        print(f"  {name}: {own.clock:.1f} s, the caller {own.peak:.0f} MB", flush=True)


def project(small, large):
    """From what each further series costs, so that starting up does not count."""

    def slope(kind, name):
        first, second = (getattr(getattr(run, kind), name) for run in (small, large))
        return (second - first) / (large.size - small.size)

    def at_many(kind, name):
        return getattr(getattr(large, kind), name) + slope(kind, name) * (MANY - large.size)

    growth = ", ".join(f"{slope(kind, 'peak'):.3f}" for kind in ("clean", "again", "one"))
    print(f"The caller's MB a series (clean, nothing changed, one changed): {growth}")
    during = at_many("clean", "during")
    print(
        f"{MANY:,} series: {at_many('clean', 'workers') / 3600:.1f} hours of the workers' "
        f"processors, {at_many('clean', 'received') / 1e9:.0f} GB over the network, and a site of "
        f"{at_many('clean', 'site') / 1e9:.0f} GB\n"
        f"  the caller: {at_many('clean', 'peak'):.0f} MB, {during / 60:.0f} minutes while jobs "
        f"run, and {(at_many('clean', 'caller') - during) / 60:.0f} before and after them\n"
        f"  it keeps {slope('clean', 'workers') / slope('clean', 'during'):.0f} workers busy\n"
        f"  nothing changed: {at_many('again', 'clock'):.0f} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[200, 2184])
    parser.add_argument("--jobs", type=int, default=2, choices=range(2, 257), metavar="N")
    parser.add_argument("--dask", action="store_true")
    options, runs = parser.parse_args(), []
    # An installed package has its bytecode, whatever this shell says.
    bytecode = tempfile.TemporaryDirectory()
    os.environ |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode.name}
    with tempfile.TemporaryDirectory() as name:
        measure(2, options.jobs, Path(name))  # Compiles, if need be.
    for size in sorted(set(options.sizes)):
        with tempfile.TemporaryDirectory() as name:
            root = Path(name)
            with local_cluster(options.jobs, root) if options.dask else nullcontext() as cluster:
                runs.append(measure(size, options.jobs, root, cluster))
            report(runs[-1], root)
    if len(runs) > 1:
        project(runs[0], runs[-1])


if __name__ == "__main__":
    main()
