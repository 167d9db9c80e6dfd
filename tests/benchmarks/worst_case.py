"""The slowest of some long series, against the others and against an invented one of its length.

python -m tests.benchmarks.worst_case FILE... [--years 60]

The times are the processor's for a default build, with the libraries loaded, on one core. The worst
case known is a long series that moves in steps, such as the US prime rate (MPRIME in FRED).
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median

from threadpoolctl import threadpool_limits

from sitegen.publish import plan
from sitegen.publish.execution import precompile
from tests.benchmarks.book_speed import loaded_seconds
from tests.support.projects import invented, write_series


def years(series):
    return len(series) / series.frequency


def seconds(series):
    with tempfile.TemporaryDirectory() as folder:
        return loaded_seconds(write_series(Path(folder), series))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--years", type=int, default=60, help="leave out shorter series")
    asked = parser.parse_args()
    every = [entry.series for file in asked.files for entry in plan.load(file).entries]
    rates = {}
    with threadpool_limits(1):
        precompile._compile("crowded")
        seconds(invented())  # Loads the libraries.
        for series in (s for s in every if years(s) >= asked.years):
            rates[series] = (own := seconds(series)) / years(series)
            print(f"{series.id}, {years(series):.0f} years: {own:.1f} s", flush=True)
        worst = max(rates, key=rates.get)
        plain = seconds(invented("plain", str(worst.start), round(years(worst))))
    own = rates.pop(worst) * years(worst)
    print(f"{worst.id}: {own / plain:.1f} × an invented series without outliers ({plain:.1f} s)")
    if rates:
        usual = median(rates.values()) * years(worst)
        print(
            f"{own / usual:.1f} × the median of {len(rates)} others at its length ({usual:.1f} s)"
        )


if __name__ == "__main__":
    main()
