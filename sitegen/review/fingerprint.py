"""A short code for the results of a series, by which a sign-off names what was signed."""

import hashlib
from collections.abc import Iterator
from itertools import product

import numpy as np

from sitegen.core.arrays import Array
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.released import released_of

OUT_OF_DATE = "out of date"

# Fewer digits than any machine can be trusted to reproduce, and more than any office publishes.
_DIGITS = 6
# An optimizer leaves this share of a value in doubt. Each such value doubles the codes.
_DOUBT, _MOST_IN_DOUBT = 1e-8, 3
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
    return _code(primary.method, _grade(review), next(_numbers(review)))


def former_fingerprints(review: Review) -> tuple[str, ...]:
    """Those that another version or another processor may have given to the same numbers.

    Either may round a value the other way, and version 0.1.0 graded by other rules.
    """
    grades = (_grade(review), *_GRADES_OF_0_1_0)
    codes = [_code(review.primary.method, g, text) for text in _numbers(review) for g in grades]
    return tuple(codes[1:])


def vanished_fingerprint(end: str, last: str) -> str:
    """Of a series that only the earlier release has, by its `end` and its `last` fingerprint."""
    return _code("vanished", end, last)


def _grade(review: Review) -> str:
    assessment = review.primary.assessment
    return _GRADE_PREFIX + (assessment.grade.name if assessment else "")


def _numbers(review: Review) -> Iterator[str]:
    """The numbers as text; then again, with values that are all but halfway rounded otherwise."""
    if (d := review.primary.decomposition) is None:
        return
    data, values = [str(d.start), *map(repr, d.original.tolist())], np.append(d.adjusted, d.trend)
    if (released := released_of(review)) is not None and np.nan_to_num(released.distances).any():
        values = np.append(values, released.values)
    words, places = list(map(_rounded, values.tolist())), _nearly_halfway(values)
    ways = (
        dict.fromkeys(_rounded(values[at] * (1 + side * _DOUBT)) for side in (0, -1, 1))
        for at in places
    )
    for chosen in product(*ways):
        for at, word in zip(places, chosen, strict=True):
            words[at] = word
        yield " ".join(data + words)


def _rounded(value: float) -> str:
    return f"{value:z.{_DIGITS}g}"


def _nearly_halfway(values: Array) -> list[int]:
    """The places of the values that lie nearest to halfway between two roundings."""
    with np.errstate(all="ignore"):
        units = np.abs(values) / 10 ** (np.floor(np.log10(np.abs(values))) + 1 - _DIGITS)
        distances = np.abs(units % 1 - 0.5) / units
    return [int(at) for at in np.argsort(distances, kind="stable")[:_MOST_IN_DOUBT]]


def _code(*words: str) -> str:
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]
