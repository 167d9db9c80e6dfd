"""A short code for the results of a series, by which a sign-off names what was signed."""

import hashlib

from sitegen.review.adjustment.outcomes import Review

# Fewer digits than any machine can be trusted to reproduce, and more than any office publishes.
_DIGITS = 6


def fingerprint(review: Review) -> str:
    """Of what the overview shows: the data, and the primary's adjusted series, trend and grade."""
    primary = review.primary
    if (d := primary.decomposition) is None:
        return ""
    grade = primary.assessment.grade.name if primary.assessment else ""
    words = [primary.method, grade, str(d.start), *map(repr, d.original.tolist())]
    words += (f"{value:z.{_DIGITS}g}" for row in (d.adjusted, d.trend) for value in row.tolist())
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]
