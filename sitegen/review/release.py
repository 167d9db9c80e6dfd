"""A series as a release published it, and the fingerprint of that."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

from sitegen.core.company import Member
from sitegen.core.series import Series
from sitegen.review.outcomes import Review

# Fewer digits than any machine can be trusted to reproduce, and more than any office publishes.
_DIGITS = 6


@dataclass(frozen=True)
class Release:
    """A series in an earlier site. `facts` and `settings` are in words, to set beside today's.

    `member` makes its numbers again; where there is none, `why_not` says why.
    """

    primary: str
    original: Series
    adjusted: Series
    facts: Mapping[str, str]
    settings: Mapping[str, str]
    member: Member | None
    why_not: str = ""


def fingerprint(review: Review) -> str:
    """Of what the overview shows: the data, and the primary's adjusted series, trend and grade."""
    primary = review.primary
    if (d := primary.decomposition) is None:
        return ""
    grade = primary.assessment.grade.name if primary.assessment else ""
    words = [primary.method, grade, str(d.start), *map(repr, d.original.tolist())]
    words += (f"{value:z.{_DIGITS}g}" for row in (d.adjusted, d.trend) for value in row.tolist())
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]
