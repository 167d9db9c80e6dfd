"""What the reviewers' decisions on a series come to."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict

from sitegen.core.config.settings import Signoff
from sitegen.review.fingerprint import OUT_OF_DATE

SignoffState = Literal["", "accepted", "rejected", "undecided", "out of date"]

ACCEPTING = ("accepted", "accept", "approved", "approve", "agreed", "confirmed", "ok", "yes")
REJECTING = ("rejected", "reject", "refused", "refuse", "declined", "denied", "failed")
_PRECEDENCE = ("rejected", "accepted", "undecided", "out of date")


class JudgedSignoff(BaseModel):
    """A sign-off, and whether it is `current`: given for today's results."""

    model_config = ConfigDict(frozen=True)

    name: str
    date: str
    decision: str
    comment: str
    fingerprint: str
    current: bool

    @property
    def status(self) -> str:
        return self.decision if self.current else OUT_OF_DATE

    @property
    def state(self) -> SignoffState:
        return state_of(self.status)


def state_of(decision: str) -> SignoffState:
    """What a decision means, by its first word.

    An unknown word is "undecided", so that "pending" or a slip of the pen accepts nothing.
    """
    if not decision:
        return ""
    if decision == OUT_OF_DATE:
        return "out of date"
    first, second, *_ = *re.findall(r"\w+", decision.casefold()), "", ""
    if first in REJECTING or (first, second) == ("no", ""):
        return "rejected"
    if first == "not" and second in ACCEPTING:
        return "rejected"
    return "accepted" if first in ACCEPTING else "undecided"


def judged(history: Sequence[Signoff], fingerprints: Collection[str]) -> list[JudgedSignoff]:
    return [
        JudgedSignoff(**each.model_dump(), current=each.fingerprint in fingerprints)
        for each in history
    ]


def standing(history: Sequence[JudgedSignoff]) -> tuple[JudgedSignoff, ...]:
    """Each reviewer's last decision on today's results, or else on any; rejections first."""
    last = {_reviewer(each.name): each for each in history}
    last |= {_reviewer(each.name): each for each in history if each.current}
    return tuple(sorted(last.values(), key=lambda each: _PRECEDENCE.index(each.state)))


def deciding(signoffs: Sequence[JudgedSignoff]) -> JudgedSignoff | None:
    """The one that speaks for the series: a rejection before an acceptance, then the newest."""
    newest_first = sorted(signoffs, key=lambda each: each.date)[::-1]
    return min(newest_first, key=lambda each: _PRECEDENCE.index(each.state), default=None)


def status_of(signoffs: Sequence[JudgedSignoff]) -> str:
    return first.status if (first := deciding(signoffs)) else ""


def _reviewer(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
