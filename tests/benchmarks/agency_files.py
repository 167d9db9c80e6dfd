"""Whether a folder of offices' downloads is read as expected, with no configuration.

    python -m tests.benchmarks.agency_files FOLDER [EXPECTED.json]

EXPECTED (by default FOLDER-expected.json) maps a file's name to `one_series`, with its frequency,
first_period, first_value, last_period, last_value and n_nonmissing.
"""

import json
import sys
from pathlib import Path

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.period import frequency_name
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings


def facts(series):
    return {
        "frequency": frequency_name(series.frequency),
        "first_period": str(series.start),
        "first_value": series.values[0],
        "last_period": str(series.end),
        "last_value": series.values[-1],
        "n_nonmissing": np.isfinite(series.values).sum(),
    }


def verdict(path, expected):
    try:
        reading = examine(path, FileSettings())
    except InputError as error:
        return False, str(error)
    ids = [series.id for series in reading.series]
    found = [s.id for s in reading.series if facts(s).items() <= expected.items()]
    said = f"{len(ids)} series, {len(reading.problems)} problems; found {found[:1]}"
    return bool(found) and len(set(ids)) == len(ids), said


def main(folder, listing=None):
    folder = Path(folder)
    files = json.loads(Path(listing or f"{folder}-expected.json").read_text(encoding="utf-8"))
    passed = 0
    for name, entry in files.items():
        is_right, said = verdict(folder / name, entry["one_series"])
        passed += is_right
        print(f"{'ok  ' if is_right else 'FAIL'} {name}: {said}")
    print(f"{passed} of {len(files)} files give the expected series")
    return int(passed < len(files))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
