"""Write every series' components as one CSV table, for `sitegen adjust`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TextIO

import numpy as np

from sitegen.core.errors import Problem
from sitegen.inputs.project import Entry
from sitegen.publish.building.build import Progress, Report
from sitegen.publish.execution.runner import Runner
from sitegen.publish.exports.csv_files import data_columns, data_lines, to_csv
from sitegen.review.adjustment.outcomes import Review, failed_review
from sitegen.review.alerts.of_series import series_alerts
from sitegen.review.pipeline import adjust_series
from sitegen.review.studies.forcing import column_names, further_columns
from sitegen.review.summary import Summary, summarize


@dataclass(frozen=True)
class _Numbers:
    """One series' summary, and its rows of the CSV table."""

    summary: Summary
    csv: str
    notices: tuple[str, ...] = ()


def stream_numbers(
    entries: Sequence[Entry],
    problems: tuple[Problem, ...],
    out: TextIO,
    runner: Runner,
    progress: Progress,
    say: Callable[[str, str], None],
) -> Report:
    further = list(dict.fromkeys(name for entry in entries for name in column_names(entry)))
    out.write(to_csv([("series", "method", *data_columns(further))]))
    summaries = []
    with closing(runner.run(partial(_numbers, further), _failed, entries)) as results:
        for numbers in results:
            out.write(numbers.csv)
            summaries.append(numbers.summary)
            progress(numbers.summary)
            for notice in numbers.notices:
                say("notice", notice)
    return Report(tuple(summaries), problems)


def _numbers(further: Sequence[str], entry: Entry) -> _Numbers:
    """Adjust one series and format its rows.

    `further` names the columns that follow the usual ones, for every series alike.
    """
    review, rows = adjust_series(entry), []
    for outcome in review.outcomes:
        if (d := outcome.decomposition) is not None:
            own = further_columns(review, outcome)
            columns = [own.get(name, np.full(len(d), np.nan)) for name in further]
            rows.append(data_lines(d, columns, entry.series.id, outcome.method))
    alerts = series_alerts(review, fit_model=False)
    summary = summarize(review).model_copy(update={"alerts": alerts})
    return _Numbers(summary, "".join(rows), tuple(_notices(review)))


def _notices(review: Review) -> Iterator[str]:
    """What the series' pages would show as notices, each once, with the methods that share it."""
    yield from (f"{review.series.id}: {notice}" for notice in review.notices)
    methods: dict[str, list[str]] = {}
    for outcome in review.outcomes:
        for notice in outcome.notices:
            methods.setdefault(notice, []).append(outcome.method)
    for notice, names in methods.items():
        yield f"{review.series.id}, {', '.join(names)}: {notice}"


def _failed(entry: Entry, reason: str) -> _Numbers:
    return _Numbers(summarize(failed_review(entry, reason)), "")
