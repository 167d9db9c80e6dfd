"""The memory and time of release.xlsx, on invented data files of 20 years of months.

python -m tests.benchmarks.workbook_memory 10000
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter  # noqa: F401  Its own size is not the workbook's.

import sitegen
from sitegen.publish.exports.csv_files import data_csv, factors_csv
from sitegen.publish.exports.workbook.sheets import write_workbook
from tests.support.projects import invented
from tests.support.summaries import many


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main(count):
    plain = {"transform": "log", "trading_day": False, "easter": False}
    results = [sitegen.adjust(invented(years=20, seed=k), "x11", **plain) for k in range(7)]
    files = [{"data": data_csv(d, {}), "factors": factors_csv(d)} for d in results]

    def read(name):
        _, id_, kind, _ = name.split("/")
        return files[int(id_[1:]) % len(files)][kind]

    summaries = many(count)
    before, start = megabytes(), time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        write_workbook(path := Path(folder, "release.xlsx"), summaries, read)
        print(
            f"{count} series: {time.process_time() - start:.0f} s, peak {before:.0f} MB before "
            f"and {megabytes():.0f} MB after, a file of {path.stat().st_size / 1e6:.0f} MB"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
