"""The sentences that open a comparison: where the methods agree, and where they part."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.period import season_word
from sitegen.diagnostics.comparison.spread import Spread, spread
from sitegen.figures.common.figure import StyledMethod
from sitegen.pages.common.wording import decimals_for, rounded, signed


def agreement(drawns: Sequence[StyledMethod]) -> list[str]:
    """For two methods or more."""
    found, names = spread([d.decomposition for d in drawns]), [d.label for d in drawns]
    if found is None:
        return ["The methods have too few periods in common to be compared."]
    if not found.level_range[found.widest]:
        return ["Every method gives the same adjusted series."]
    return [_usually(found), _at_most(found, names), _lately(found, names)]


def _usually(found: Spread) -> str:
    season, methods = season_word(found.frequency), len(found.levels)
    count, disputed = int(found.compared.sum()), int(found.disputed.sum())
    base = "" if found.percent.size is None else " of the series’ mean absolute value"
    share = f"{count - disputed} of {count}" if disputed else f"all {count}"
    which, they = (
        ("two", "they") if methods == 2 else (f"highest and lowest of the {methods}", "all")
    )
    return (
        f"In a typical {season} the {which} adjusted series differ by {_percent(found.typical)}"
        f"{base}, and {they} agree on the direction of the change in {share} {season}s."
    )


def _at_most(found: Spread, names: Sequence[str]) -> str:
    levels, distances = found.levels[:, found.widest], found.distances[1:]
    text = (
        f"They part most in {found.start + found.widest}, by "
        f"{_percent(found.level_range[found.widest])}, with {names[int(levels.argmax())]} above "
        f"{names[int(levels.argmin())]}"
    )
    if (near := int(distances.argmin())) == (far := int(distances.argmax())):
        return f"{text}."
    return (
        f"{text}; on average {names[1 + near]} is closest to {names[0]} "
        f"({_percent(distances[near])}) and {names[1 + far]} farthest ({_percent(distances[far])})."
    )


def _lately(found: Spread, names: Sequence[str]) -> str:
    last = int(np.flatnonzero(found.compared)[-1])
    changes, period = found.changes[:, last], found.start + last
    ends = int(changes.argmin()), int(changes.argmax())
    # A change that rounded to zero would not show the direction that the sentence gives it.
    decimals = min(max(1, *(decimals_for(changes[end], 1) for end in ends)), 6)
    low, high = (f"{signed(changes[end], decimals)}%" for end in ends)
    if found.disputed[last]:
        verdict = "they disagree on the direction"
    elif changes.all():
        who, what = "both" if len(names) == 2 else "all", "rise" if changes[0] > 0 else "fall"
        verdict = f"{who} show a {what}"
    else:
        verdict = "not every method shows a change"
    if low == high:
        return f"For {period} {verdict}: {low}."
    return f"For {period} {verdict}: from {low} ({names[ends[0]]}) to {high} ({names[ends[1]]})."


def _percent(value: float) -> str:
    return f"{rounded(value)}%"
