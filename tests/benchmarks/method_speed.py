"""Every method's time on 25 years of months, as a share of X-13's automatic run.

Run as `python -m tests.benchmarks.method_speed`. Each figure is the least processor time of
several runs. The regARIMA fit, which all the methods of a series share, is shown by itself.
"""

import sys
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.methods.registry import METHODS
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.preparation import prepare
from tests.support import census

SERIES = Path(__file__).parents[2] / "series" / "cafe-turnover.csv"
AUTOMATIC = "transform{function=auto} regression{aictest=(td easter)} automdl{} outlier{} x11{}"
LIMIT = 0.1
UNDER_THE_LIMIT = ("canonical", "census-1", "census-2", "regression", "stl")


def least_seconds(work, runs=15, budget=2.0):
    """The first run compiles and fills caches, and is not counted."""
    work()
    seconds = []
    while len(seconds) < runs and sum(seconds) < budget:
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    return min(seconds)


def main():
    [series] = sitegen.read(SERIES)
    peer = min(census.run(series, AUTOMATIC, timeout=60).seconds for _ in range(3))
    print(f"{series.id}, {series.start} to {series.end}")

    def report(name, seconds, verdict=""):
        print(f"{name:22} {1000 * seconds:8.1f} ms {seconds / peer:8.4f}{verdict}")

    report("X-13, automatic", peer)
    report("shared regARIMA fit", least_seconds(lambda: prepare(series, Settings()).model))
    prepared, slow = prepare(series, Settings()), False
    for name in METHODS:
        seconds = least_seconds(lambda name=name: fit(prepared, name))
        over = name in UNDER_THE_LIMIT and seconds >= LIMIT * peer
        report(name, seconds, f"  over the limit of {LIMIT}" if over else "")
        slow |= over
    return int(slow)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
