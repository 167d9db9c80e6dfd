"""The calendar effect that a published adjustment's implied factors hold.

The series' own estimate would not do: an office that removes no calendar effect has none in its
factors, and dividing ours out would plant one. So the factors are regressed on the same terms.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.scale import NONE, from_power, remove, to_power
from sitegen.regarima.automatic.regressor_tests import USUAL_WINDOWS
from sitegen.regarima.regressors.calendar import (
    TradingDay,
    groupings,
    month_length_terms,
    trading_day_terms,
)
from sitegen.regarima.regressors.moving_holidays import Easter, easter_terms, holiday_terms
from sitegen.regarima.regressors.terms import Term
from sitegen.regarima.regressors.user import user_terms

# Offices change their calendar factors, and start or stop using them.
_YEARS = 8
# A seasonal filter lets a little of an unremoved effect into the factors. That explains less.
_LEAST_SHARE = 0.4
_ROWS_A_COLUMN = 3


def with_implied_calendar(d: Decomposition, settings: Settings) -> Decomposition:
    """`d`, with the calendar effect moved out of its seasonal. The adjusted series stays."""
    year, effects = d.frequency, list(_candidates(settings))
    factors = np.where(np.isnan(d.original), np.nan, to_power(d.seasonal, d.power))
    ahead = settings.periods_ahead(year)
    columns = {term: term.columns(d.start, len(d) + ahead) for forms in effects for term in forms}
    effect, terms = np.zeros(len(d) + ahead), list[Term]()
    for part in _stretches(len(d), _YEARS * year):
        target = _yearly_changes(factors[part], year)
        seen = ~np.isnan(target)
        changes = {t: _yearly_changes(block[part], year)[seen] for t, block in columns.items()}
        effect[part.start :] = 0.0  # The last stretch also gives the periods ahead.
        if terms := _chosen(target[seen], changes, effects):
            design, at = (np.hstack([each[t] for t in terms]) for each in (changes, columns))
            effect[part.start :] = _fitted(target[seen], design, at[part.start :])
    calendar = from_power(effect, d.power)
    seasonal = remove(d.seasonal, calendar[: len(d)], d.mode)
    reason = f"A regression finds this in the implied factors from {d.start + part.start} on."
    reason += " Earlier years have their own." * bool(part.start)
    labels = "; ".join(term.label for term in columns if term in terms) or "none"
    return replace(
        d,
        seasonal=seasonal,
        calendar=calendar[: len(d)],
        seasonal_ahead=np.resize(seasonal[-year:], ahead),
        calendar_ahead=calendar[len(d) :],
        choices=(*d.choices, Choice("Calendar effects removed", labels, reason)),
    )


def _stretches(length: int, size: int) -> list[slice]:
    """Stretches of `size` that end with the series. The first takes in what is left over."""
    edges = [0, *range(length % size + size, length, size), length]
    return [slice(*pair) for pair in pairwise(edges)]


def _candidates(settings: Settings) -> Iterator[list[Term]]:
    """The calendar effects that the settings allow the series' model, each in its forms."""
    days = trading_day_terms(settings, NONE) if settings.trading_day else ()
    if settings.trading_day == "auto" and (calendar := settings.resolved_calendar):
        yield [*groupings(calendar).values(), TradingDay()]  # The office may count no holidays.
        days = days[1:]
    holidays = (*holiday_terms(settings), *easter_terms(settings))
    own = (term for term in user_terms(settings, {}) if term.component == "calendar")
    yield from ([term] for term in (*days, *month_length_terms(settings), *holidays, *own))
    if isinstance(settings.easter, str):
        yield [Easter(window, settings.easter_stock) for window in USUAL_WINDOWS]


def _yearly_changes(values: Array, year: int) -> Array:
    """Changes from a year before, which leave little of a slowly moving seasonal."""
    return values[year:] - values[:-year]


def _chosen(target: Array, changes: dict[Term, Array], effects: list[list[Term]]) -> list[Term]:
    """The terms that lower the BIC, the best first, if together they explain enough."""
    target = target / (np.abs(target).max(initial=0) or 1.0)
    rows, total = len(target), float(target @ target)

    def left(terms: list[Term]) -> float:
        if not terms:
            return total
        design = np.hstack([changes[term] for term in terms])
        return float(np.sum((target - _fitted(target, design, design)) ** 2))

    def bic(terms: list[Term]) -> float:
        width = sum(changes[term].shape[1] for term in terms)
        if _ROWS_A_COLUMN * width > rows:
            return np.inf
        return float(rows * np.log(left(terms) / total + 1e-12) + width * np.log(rows))

    chosen: list[Term] = []
    while total and effects:
        best = min((term for forms in effects for term in forms), key=lambda t: bic([*chosen, t]))
        if bic([*chosen, best]) >= bic(chosen):
            break
        chosen.append(best)
        effects = [forms for forms in effects if best not in forms]
    return chosen if left(chosen) <= (1 - _LEAST_SHARE) * total else []


def _fitted(target: Array, design: Array, at: Array) -> Array:
    """The regression's values at these rows of regressors."""
    return np.asarray(at @ np.linalg.lstsq(design, target, rcond=None)[0])
