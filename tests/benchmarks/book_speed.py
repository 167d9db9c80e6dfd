"""Processor time of a whole default book, as a share of the Census program's two runs.

python -m tests.benchmarks.book_speed [--rounds 3]

On cafe-turnover and on the last 25 years of the employment series, on one core. Each figure is
the median of the rounds, after one that loads the libraries, as a worker does once a build.
The last rows are of one command that builds eight such series, from its start to its end.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace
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


def command_seconds(source, root):
    """Of the whole command. An installed package has its bytecode, whatever this shell says."""
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(root / "bytecode")}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "sitegen", "build", source, "-o", out, "--jobs", "1"]
        environment = os.environ | bytecode
        subprocess.run(command, env=environment, check=True, capture_output=True, timeout=900)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def report_eight(rounds):
    """Each series twice, the second time with a little noise."""
    eight, random = [last_years(example(name)) for name in NAMES], np.random.default_rng(0)
    eight += [
        replace(s, id=f"{s.id}-2", values=s.values * random.normal(1, 0.001, len(s))) for s in eight
    ]
    with tempfile.TemporaryDirectory() as name:
        source = Path(name, "source")
        for series in eight:
            write_series(source, series)
        command_seconds(source, Path(name))
        runs = [
            (
                command_seconds(source, Path(name)),
                loaded_seconds(source),
                sum(map(pair_seconds, eight)),
            )
            for _ in range(rounds)
        ]
    whole, loaded, pairs = np.median(runs, axis=0)
    print(f"eight series in one command: the pairs {pairs:.2f} s")
    print(f"  {'with start-up':20} {whole:5.2f} s  {whole / pairs:.2f}")
    print(f"  {'start-up alone':20} {whole - loaded:5.2f} s  {(whole - loaded) / pairs:.2f}")


def loaded_seconds(source):
    with tempfile.TemporaryDirectory() as out:
        before = time.process_time()
        sitegen.build(source, out, jobs=1)
        return time.process_time() - before


def last_years(series):
    return series.window(series.end + (1 - MONTHS), series.end)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with threadpool_limits(1):
        for series in map(example, NAMES):
            report(last_years(series), rounds)
        report_eight(rounds)


if __name__ == "__main__":
    main()
