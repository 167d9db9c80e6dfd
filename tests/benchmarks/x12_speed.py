"""Processor time of fully automatic x12, as a share of the Census program's on the same series.

python -m tests.benchmarks.x12_speed [--size 40] [--seed 0]

The program keeps its default tolerance, at which it is quickest, and is cut off at 5 seconds.
"""

import argparse
import os
import resource
import time
from contextlib import suppress

import numpy as np
from threadpoolctl import threadpool_limits

import sitegen
from tests.benchmarks.x12_agreement import AUTOMATIC, TIME_LIMIT
from tests.support import census, m3
from tests.support.projects import EXAMPLES


def our_seconds(series):
    before = time.process_time()
    sitegen.adjust(series, "x12")
    return time.process_time() - before


def their_seconds(series):
    """A run that fails or is cut off counts for the time that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with suppress(census.CensusError, census.CensusTimeout):
        census.run(series, AUTOMATIC + " x11{save=d11}", timeout=TIME_LIMIT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def report(title, collection):
    for series in collection[:3]:
        our_seconds(series)  # Loads the compiled kernels, which a build does once.
    ours, theirs = np.array([(our_seconds(s), their_seconds(s)) for s in collection]).T
    print(
        f"{title}, {len(ours)} series: {1000 * ours.mean():.0f} ms a series against "
        f"{1000 * theirs.mean():.0f} ms, a share of {ours.sum() / theirs.sum():.3f} "
        f"(median share {np.median(ours / theirs):.3f}; our slowest {1000 * ours.max():.0f} ms)"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with threadpool_limits(1):
        report("M3", m3.sample(options.size, options.seed))
        report("25 years", [s for s in sitegen.read(EXAMPLES) if len(s) >= 24 * 12])


if __name__ == "__main__":
    main()
