"""Notices for results that are what the method gives, and yet should not be taken as they stand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.period import season_word
from sitegen.methods.x11.pseudo_additive import PseudoAdditiveRemedy
from sitegen.numerics.zero_seasons import always_zero

NEGATIVE = "Negative adjusted values"
_RAISED = "Raised to zero"
_LISTED = 3
# Iterative methods give back a zero only to about this share of the largest value.
_ROUNDING = 1e-6
_JUMP = 1.25


def with_notices(d: Decomposition) -> Decomposition:
    return replace(d, choices=(*d.choices, *_negatives(d), *_closures(d), *_jumps(d)))


def floored(d: Decomposition) -> Decomposition:
    """For data that are never negative: no seasonal amount takes more away than there is."""
    below = np.minimum(np.nan_to_num(d.adjusted), 0.0)
    if d.mode != "additive" or np.nanmin(d.original) < 0 or not below.any():
        return d
    reason = (
        f'As negatives = "zero" asks. They were as low as {below.min():.3g}, and their seasonal '
        f"amounts are cut to match, which adds {-below.sum():.3g} to the adjusted total."
    )
    places = _listed(d, np.flatnonzero(below).tolist())
    others = (choice for choice in d.choices if choice.name != _RAISED)
    return replace(
        d,
        adjusted=d.adjusted - below,
        irregular=d.irregular - below,
        seasonal=d.seasonal + below,
        choices=(*others, Choice(_RAISED, places, reason, notice=True)),
    )


def warnings_of(d: Decomposition) -> tuple[str, ...]:
    """The notices that must reach whoever runs the build, and not only the page's readers."""
    return tuple(f"{c.name}: {c.value}. {c.reason}" for c in d.choices if c.name == NEGATIVE)


def _negatives(d: Decomposition) -> Iterator[Choice]:
    seen = d.original[~np.isnan(d.original)]
    places = np.flatnonzero(d.adjusted < -_ROUNDING * seen.max())
    if seen.min() < 0 or not len(places):
        return
    counts = np.all(seen == seen.round())
    reason = (
        f"The data are {'counts' if counts else 'never negative'}, but taking away a seasonal "
        f"amount leaves as little as {d.adjusted[places].min():.3g}. {_remedy(d)}"
    )
    yield Choice(NEGATIVE, _listed(d, places.tolist()), reason, notice=True)


def _remedy(d: Decomposition) -> str:
    if np.nanmin(d.original) > 0:
        return 'Set transform = "log" to keep it positive.'
    if (tried := d.extra(PseudoAdditiveRemedy)) is not None:
        return (
            'Set x11.mode = "pseudo-additive": it was tried on this series, and its lowest '
            f"adjusted value is {tried.lowest:.3g}."
        )
    return 'Zeros rule out logs. Set negatives = "zero", or adjust a larger total.'


def _closures(d: Decomposition) -> Iterator[Choice]:
    shut = always_zero(d.original, d.frequency)[: d.frequency]
    if shut.any():
        word = season_word(d.frequency)
        reason = (
            f"Such a {word} says nothing about the level, so its adjusted value follows the "
            f"other {word}s."
        )
        value = f"{_listed(d, np.flatnonzero(shut).tolist())}, and the same in every year"
        yield Choice("Always zero", value, reason, notice=True)


def _jumps(d: Decomposition) -> Iterator[Choice]:
    """Least squares, and STL where a whole window has lost its weight, follow an outlier."""
    if d.mode != "multiplicative":
        return
    year, factors = d.frequency, d.seasonal
    before = np.append(factors[year : 2 * year], factors[:-year])
    after = np.append(factors[year:], factors[-2 * year : -year])
    high = factors > _JUMP * np.maximum(before, after)
    low = _JUMP * factors < np.minimum(before, after)
    if places := np.flatnonzero(high | low).tolist():
        reason = (
            f"The factor differs by more than {_JUMP - 1:.0%} from those of the years beside it, "
            "so an unusual value may have been taken for seasonality. Compare with a method that "
            "models outliers, such as x12."
        )
        yield Choice("Seasonal factor jumps", _listed(d, places), reason, notice=True)


def _listed(d: Decomposition, places: Sequence[int]) -> str:
    more = f" and {len(places) - _LISTED} more" if len(places) > _LISTED else ""
    return ", ".join(str(d.start + place) for place in places[:_LISTED]) + more
