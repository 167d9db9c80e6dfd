"""A short code for the results of a series, by which a sign-off names what was signed."""

import hashlib

from sitegen.review.adjustment.outcomes import Review

OUT_OF_DATE = "out of date"

# Fewer digits than any machine can be trusted to reproduce, and more than any office publishes.
_DIGITS = 6
# Version 0.1.0 hashed the bare name of a grade. The prefix keeps today's codes apart from its.
_GRADE_PREFIX = "grade:"
_GRADES_OF_0_1_0 = ("not seasonal", "poor", "uncertain", "good")


def fingerprint(review: Review) -> str:
    """Of what the overview shows: the data, and the primary's adjusted series, trend and grade."""
    assessment = review.primary.assessment
    return _code(review, _GRADE_PREFIX + (assessment.grade.name if assessment else ""))


def signoff_status(review: Review) -> str:
    """The reviewer's decision, OUT_OF_DATE, or nothing where there is no sign-off.

    Version 0.1.0 graded by other rules, so its sign-offs hold while the numbers do.
    """
    if (signed := review.settings.signoff) is None:
        return ""
    holds = signed.fingerprint == fingerprint(review) or any(
        signed.fingerprint == _code(review, grade) for grade in _GRADES_OF_0_1_0
    )
    return signed.decision if holds else OUT_OF_DATE


def _code(review: Review, grade: str) -> str:
    if (d := review.primary.decomposition) is None:
        return ""
    words = [review.primary.method, grade, str(d.start), *map(repr, d.original.tolist())]
    words += (f"{value:z.{_DIGITS}g}" for row in (d.adjusted, d.trend) for value in row.tolist())
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]
