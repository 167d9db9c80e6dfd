"""The overview's account of the reviewers' decisions."""

from collections.abc import Sequence

from sitegen.core.config.settings import Signoff
from sitegen.review.signoffs import JudgedSignoff, deciding, judged
from sitegen.review.summary import Summary


def view(summary: Summary, history: Sequence[Signoff]) -> dict[str, object] | None:
    """The sign-off that decides, with each of the `reviewers`' and the `history`, newest first."""
    if (first := deciding(summary.signoffs)) is None:
        return None
    return _one(first, summary) | {
        "reviewers": [_one(each, summary) for each in summary.signoffs],
        "history": [_one(each, summary) for each in judged(history, summary.fingerprints)[::-1]],
    }


def _one(signed: JudgedSignoff, summary: Summary) -> dict[str, object]:
    """A sign-off that holds has today's fingerprint, since users' templates compare the two."""
    fingerprint = summary.fingerprint if signed.current else signed.fingerprint
    more = {"fingerprint": fingerprint, "as_given": signed.fingerprint, "state": signed.state}
    return signed.model_dump() | more
