"""How processor time grows: at ten times the usual length, and at ten times the series.

python -m tests.benchmarks.growth [--years 25] [--series 20]

The length is that of one invented monthly series, with the libraries loaded, on one core. The
number is that of brief books of M3 series, with two workers and start-up included.
"""

import argparse
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from tests.benchmarks import scale
from tests.benchmarks.book_speed import our_seconds
from tests.support.projects import invented, write_series

TIMES = 10
_LAST_YEAR = 2024


def of_length(years):
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        series = invented("long", f"{_LAST_YEAR + 1 - years}-01", years)
        found = our_seconds(write_series(Path(folder), series))
    return {"MB on disk": found.pop("bytes") / 1e6} | {f"{k}, s": v for k, v in found.items()}


def of_count(count):
    with tempfile.TemporaryDirectory() as folder:
        run = scale.measure(count, 2, Path(folder))
    return {
        "the workers, s": run.clean.workers,
        "the caller, s": run.clean.caller,
        "the caller, MB": run.clean.peak,
        "nothing changed, s": run.again.caller,
    }


def compare(what, measure, size):
    usual, large = measure(size), measure(TIMES * size)
    print(f"{what:24} {size:8} {TIMES * size:8}    times")
    for name, value in usual.items():
        print(f"  {name:22} {value:8.2f} {large[name]:8.2f} {large[name] / value:8.1f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=25)
    parser.add_argument("--series", type=int, default=20)
    options = parser.parse_args()
    of_length(options.years)  # Loads the libraries.
    compare("years", of_length, options.years)
    compare("series", of_count, options.series)


if __name__ == "__main__":
    main()
