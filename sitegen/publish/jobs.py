"""One series is one job: a pure function from its data and settings to its files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.errors import explain
from sitegen.inputs.project import Entry
from sitegen.pages.series import SeriesPages
from sitegen.publish.csvs import data_csv, data_rows, to_csv
from sitegen.publish.results import results_json
from sitegen.review.forcing import further_columns
from sitegen.review.outcomes import Review, failed_review
from sitegen.review.summary import Summary, summarize
from sitegen.review.whole import adjusted, reviewed


@dataclass(frozen=True)
class Job:
    entry: Entry
    site_title: str


@dataclass(frozen=True)
class Product:
    """`files` are named by their path within the series' folder."""

    summary: Summary
    files: dict[str, bytes]


@dataclass(frozen=True)
class Numbers:
    """A series' rows for `sitegen adjust`."""

    summary: Summary
    csv: str


def build_series(job: Job) -> Product:
    return _publish(job, reviewed(job.entry))


def failed_series(job: Job, reason: str) -> Product:
    return _publish(job, failed_review(job.entry, reason))


def adjust_series(further: Sequence[str], entry: Entry) -> Numbers:
    """`further` names the columns that follow the usual ones, for every series alike."""
    review, rows = adjusted(entry), []
    for outcome in review.outcomes:
        if (d := outcome.decomposition) is not None:
            own = further_columns(review, outcome)
            columns = [own.get(name, np.full(len(d), np.nan)) for name in further]
            rows += [[entry.series.id, outcome.method, *row] for row in data_rows(d, columns)]
    return Numbers(summarize(review), to_csv(rows))


def failed_numbers(entry: Entry, reason: str) -> Numbers:
    return Numbers(summarize(failed_review(entry, reason)), "")


def _publish(job: Job, review: Review) -> Product:
    summary = summarize(review)
    pages = SeriesPages(review, summary, job.entry.notes, job.site_title)
    files: dict[str, bytes] = {}
    for outcome in review.outcomes:
        try:
            files |= pages.book(outcome)
        except Exception as error:
            if outcome.decomposition is None:
                raise
            # A book that cannot be drawn costs only its own method.
            failed = outcome.failed(explain(error))
            outcomes = tuple(failed if other is outcome else other for other in review.outcomes)
            return _publish(job, replace(review, outcomes=outcomes))
        if outcome.decomposition is not None:
            files[f"data/{outcome.method}.csv"] = data_csv(
                outcome.decomposition, further_columns(review, outcome)
            )
    files |= pages.overview() | pages.compare()
    return Product(summary, files | {"results.json": results_json(review, summary)})
