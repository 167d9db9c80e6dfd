"""A short code for the results of a series, by which a sign-off names what was signed."""

import hashlib

import numpy as np

from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.released import released_of

OUT_OF_DATE = "out of date"

# Fewer digits than any machine can be trusted to reproduce, and more than any office publishes.
_DIGITS = 6
# Version 0.1.0 hashed the bare name of a grade. The prefix keeps today's codes apart from its.
_GRADE_PREFIX = "grade:"
_GRADES_OF_0_1_0 = ("not seasonal", "poor", "uncertain", "good")


def fingerprint(review: Review) -> str:
    """Of what the overview shows: the data, and the primary's adjusted series, trend and grade.

    Released figures count where they differ from the estimates.

    A series with no result has one of its data, so that a reviewer can accept the lack.
    """
    primary, series = review.primary, review.series
    if primary.decomposition is None:
        data = map(repr, series.values.tolist())
        return _code(primary.method, primary.status, str(series.start), *data)
    grade = primary.assessment.grade.name if primary.assessment else ""
    return _code(primary.method, _GRADE_PREFIX + grade, _numbers(review))


def former_fingerprints(review: Review) -> tuple[str, ...]:
    """Those that version 0.1.0 may have given to the same numbers, as it graded by other rules."""
    if not (numbers := _numbers(review)):
        return ()
    return tuple(_code(review.primary.method, grade, numbers) for grade in _GRADES_OF_0_1_0)


def vanished_fingerprint(end: str, last: str) -> str:
    """Of a series that only the earlier release has, by its `end` and its `last` fingerprint."""
    return _code("vanished", end, last)


def _numbers(review: Review) -> str:
    if (d := review.primary.decomposition) is None:
        return ""
    words = [str(d.start), *map(repr, d.original.tolist())]
    words += (f"{value:z.{_DIGITS}g}" for row in (d.adjusted, d.trend) for value in row.tolist())
    if (released := released_of(review)) is not None and np.nan_to_num(released.distances).any():
        words += (f"{value:z.{_DIGITS}g}" for value in released.values.tolist())
    return " ".join(words)


def _code(*words: str) -> str:
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]
