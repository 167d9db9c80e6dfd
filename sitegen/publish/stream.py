"""Numbers only: every series' components as one CSV table."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import TextIO

from sitegen.core.errors import Problem
from sitegen.inputs.project import Entry
from sitegen.publish.build import Progress, Report
from sitegen.publish.csvs import DATA_COLUMNS, to_csv
from sitegen.publish.jobs import adjust_series, failed_numbers
from sitegen.publish.workers import default_workers, run_jobs
from sitegen.review.forcing import column_names


def stream_numbers(
    entries: Sequence[Entry],
    problems: tuple[Problem, ...],
    out: TextIO,
    workers: int | None,
    progress: Progress,
) -> Report:
    further = list(dict.fromkeys(name for entry in entries for name in column_names(entry)))
    out.write(to_csv([("series", "method", *DATA_COLUMNS, *further)]))
    summaries = []
    results = run_jobs(
        partial(adjust_series, further), failed_numbers, entries, workers or default_workers()
    )
    with closing(results):
        for numbers in results:
            out.write(numbers.csv)
            summaries.append(numbers.summary)
            progress(numbers.summary)
    return Report(tuple(summaries), problems)
