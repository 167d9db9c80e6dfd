"""A default build of each series in a file, against an invented series of its length.

python -m tests.benchmarks.worst_case FILE

The times are the processor's, with the libraries loaded, on one core. The worst case known is a
long series that moves in steps, such as the US prime rate (MPRIME in FRED).
"""

import argparse
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from sitegen.publish import plan
from tests.benchmarks.book_speed import loaded_seconds
from tests.support.projects import invented, write_series


def seconds(series):
    with tempfile.TemporaryDirectory() as folder:
        return loaded_seconds(write_series(Path(folder), series))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    entries = plan.load(parser.parse_args().file).entries
    with threadpool_limits(1):
        seconds(invented())  # Loads the libraries.
        for series in (entry.series for entry in entries):
            years = round(len(series) / series.frequency)
            own, usual = seconds(series), seconds(invented("usual", str(series.start), years))
            print(f"{series.id}, {years} years: {own:.1f} s, or {own / usual:.1f} × {usual:.1f} s")


if __name__ == "__main__":
    main()
