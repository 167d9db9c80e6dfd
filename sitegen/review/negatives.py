"""The notice for an adjustment that takes counts, or other amounts, below zero."""

from dataclasses import replace

import numpy as np

from sitegen.core.decomposition import Choice, Decomposition

NEGATIVE = "Negative adjusted values"
_LISTED = 3
# Iterative methods give back a zero only to about this share of the largest value.
_ROUNDING = 1e-6


def with_negatives_noted(d: Decomposition) -> Decomposition:
    seen = d.original[~np.isnan(d.original)]
    places = np.flatnonzero(d.adjusted < -_ROUNDING * seen.max())
    if seen.min() < 0 or not len(places):
        return d
    listed = ", ".join(str(d.start + int(place)) for place in places[:_LISTED])
    more = f" and {len(places) - _LISTED} more" if len(places) > _LISTED else ""
    found = "The data are counts" if np.all(seen == seen.round()) else "The data are never negative"
    remedy = (
        'Set transform = "log" to keep it positive.'
        if seen.min() > 0
        else "Zeros rule out logs; adjust a larger total, or publish these periods unadjusted."
    )
    reason = (
        f"{found}, but taking away a seasonal amount leaves as little as "
        f"{d.adjusted[places].min():.3g}. {remedy}"
    )
    return replace(d, choices=(*d.choices, Choice(NEGATIVE, listed + more, reason, notice=True)))
