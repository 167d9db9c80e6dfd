"""Time to read a long table, at several sizes, beside pandas reading and pivoting it.

python -m tests.benchmarks.read_speed [ROWS ...]
"""

import resource
import sys
import tempfile
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np

from sitegen.inputs.data_files import read_file

MONTHS = 500


def write(path, count):
    """`count` series, interleaved by date as offices publish them."""
    values = np.random.default_rng(0).lognormal(6, 1, (MONTHS, count)).round(2)
    with path.open("w") as file:
        file.write("freq,geo,product,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n")
        for month, row in enumerate(values):
            period = f"{1980 + month // 12}-{month % 12 + 1:02d}"
            file.writelines(f"M,G{n % 40},P{n // 40},{period},{v},\n" for n, v in enumerate(row))
    return values


def timed(work, path):
    start = time.process_time()
    return work(path), time.process_time() - start


def by_pandas(pd, path):
    table = pd.read_csv(path)
    return table.pivot(index="TIME_PERIOD", columns=["geo", "product"], values="OBS_VALUE")


def main(sizes):
    print("     rows  seconds  microseconds a row  times pandas  peak MiB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.csv")
        for rows in sizes:
            values = write(path, rows // MONTHS)
            series, ours = timed(read_file, path)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            np.testing.assert_array_equal(np.column_stack([s.values for s in series]), values)
            # Imported only now, so that its memory does not count as the reader's.
            _, theirs = timed(partial(by_pandas, import_module("pandas")), path)
            figures = f"{ours:8.2f} {1e6 * ours / rows:19.1f} {ours / theirs:13.1f} {peak:9.0f}"
            print(f"{rows:9,} {figures}")


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [1_000_000])
