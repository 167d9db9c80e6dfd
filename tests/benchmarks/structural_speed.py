"""Processor time of `trig-6` on 25-year monthly series, as a ratio to X-13's automatic run.

python -m tests.benchmarks.structural_speed [--repeats 5]

"Fit" estimates and smooths a series whose calendar effects are removed, and "whole" also chooses
the transform and estimates those effects. "Refit" holds the parameters, on a month less.
"""

import argparse
import sys
import time
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.core.hold import Hold
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.preparation import prepare
from tests.benchmarks.x12_speed import their_seconds
from tests.support.projects import EXAMPLES

METHOD = "trig-6"
MONTHS = 25 * 12
LIMITS = {"fit": 2.0, "whole": 2.0, "refit": 0.05}


def seconds(work):
    before = time.process_time()
    work()
    return time.process_time() - before


def ratios(series, repeats):
    """X-13's seconds, and ours as ratios to them: medians of runs that take turns."""
    prepared = prepare(series, Settings())
    first = fit(prepared, METHOD)  # Also loads the compiled kernels, which a build does once.

    def refit():
        fit(
            prepared.on(series.window(series.start, series.end + -1), Hold.EVERYTHING),
            METHOD,
            first,
        )

    works = partial(fit, prepared, METHOD), partial(sitegen.adjust, series, METHOD), refit
    runs = [(their_seconds(series), *map(seconds, works)) for _ in range(repeats)]
    theirs, *ours = np.median(runs, axis=0)
    return theirs, dict(zip(LIMITS, ours / theirs, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats, missed = parser.parse_args().repeats, False
    for whole in sitegen.read(EXAMPLES):
        if len(whole) < MONTHS - 12:
            continue
        series = whole.window(whole.end + (1 - min(len(whole), MONTHS)), whole.end)
        theirs, found = ratios(series, repeats)
        over = [name for name, ratio in found.items() if ratio > LIMITS[name]]
        shown = ", ".join(f"{name} {ratio:.3f}" for name, ratio in found.items())
        print(f"{series.id}, {len(series)} months: X-13 {theirs:.2f} s; {shown}", end="")
        print(f"; missed: {', '.join(over)}" if over else "")
        missed |= bool(over)
    return int(missed)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
