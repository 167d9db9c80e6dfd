"""Processor time of a whole default book, as a share of the Census program's two runs.

python -m tests.benchmarks.book_speed [--rounds 3]

On cafe-turnover and on the last 25 years of the employment series, on one core. Each figure is
the median of the rounds, after one that loads the libraries, as a worker does once a build.
"""

import argparse
import os
import resource
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import sitegen
from sitegen.publish import plan
from sitegen.publish.building import series_files
from sitegen.publish.building.job import Job
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.assessment import assess
from sitegen.review.studies.option_study import with_option_study
from tests.benchmarks.x12_agreement import AUTOMATIC, TIME_LIMIT
from tests.support import census
from tests.support.projects import example, write_series

NAMES = ("cafe-turnover", "private-jobs", "goods-jobs", "service-jobs")
MONTHS = 300


def pair_seconds(series):
    """A run that fails or is cut off counts for the time that it took."""
    since = series.end + -60
    more = f" slidingspans{{}} history{{start={since.year}.{since.season}}}"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    for adjustment in (" x11{}", " seats{}"):
        with suppress(census.CensusError, census.CensusTimeout):
            census.run(series, AUTOMATIC + adjustment + more, timeout=TIME_LIMIT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def our_seconds(source):
    spent = Counter()

    @contextmanager
    def stage(name):
        before = time.process_time()
        yield
        spent[name] = time.process_time() - before

    with tempfile.TemporaryDirectory() as out:
        with stage("whole build"):
            assert sitegen.build(source, out, jobs=1).ok
        spent["bytes"] = sum(p.stat().st_size for p in Path(out).rglob("*") if p.is_file())
    project = plan.load(source)
    job = Job(entry := project.entries[0], project.site)
    with stage("fits"):
        review = run_methods(entry.series, entry.settings, entry.job_inputs)
    with stage("spans and revisions"):
        review = assess(review)
    with stage("option study"):
        review = with_option_study(review)
    with stage("figures and pages"):
        output = series_files.publish(job, review)
        series_files.pages_of(job, output.summary, output.draft)
    return spent


def report(series, rounds):
    with tempfile.TemporaryDirectory() as folder:
        source = write_series(Path(folder), series)
        our_seconds(source)
        runs = [{**our_seconds(source), "pair": pair_seconds(series)} for _ in range(rounds)]
    found = {name: np.median([run[name] for run in runs]) for name in runs[0]}
    pair, size = found.pop("pair"), found.pop("bytes")
    print(f"{series.id}, {len(series)} months: the pair {pair:.2f} s; {size / 1e6:.1f} MB on disk")
    for name, seconds in found.items():
        print(f"  {name:20} {seconds:5.2f} s  {seconds / pair:.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with threadpool_limits(1):
        for series in map(example, NAMES):
            report(series.window(series.end + (1 - min(MONTHS, len(series))), series.end), rounds)


if __name__ == "__main__":
    main()
