"""What the reviewers' decisions on a series come to."""

import re
from typing import Literal

from sitegen.review.fingerprint import OUT_OF_DATE

SignoffState = Literal["", "accepted", "rejected", "undecided", "out of date"]

ACCEPTING = ("accepted", "accept", "approved", "approve", "agreed", "confirmed", "ok", "yes")
REJECTING = ("rejected", "reject", "refused", "refuse", "declined", "denied", "failed")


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
