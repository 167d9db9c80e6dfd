"""The outlier search: forward addition, then backward deletion (Bruce and Jurke 1992, §2)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import cast

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.events import Event
from sitegen.regarima.crowded_fit import CrowdedFit, can_be_crowded
from sitegen.regarima.estimation import LOOSE, TIGHT, Fit
from sitegen.regarima.outlier_tests import OutlierTests
from sitegen.regarima.regressors.terms import Intervention, Term

# These bound the work, and leave most of the data to estimate the model.
MOST_OUTLIERS = 80
_MOST_SHARE = 1 / 3
# With so many outliers a refit is dear, and one more or less moves the ARMA coefficients little.
_CROWD = 20
_LONGEST_PATCH = 3
_TIE, _CROWDED_TIE, _CLOSE = 1e-9, 1e-7, 1e-4
_LOWERING, _LOWEST_CRITICAL = 1 - 0.14286, 2.8


@dataclass(frozen=True)
class OutlierSearch:
    """The kinds, span and critical value of a search for outliers.

    `tested` holds the places in the sample at which the `kinds` of outlier are tried. So they are
    at the places in `again`, where an earlier release had one.

    `lowered` says that the automatic choice set `critical` below the usual value. The kinds
    in `by_kind` have critical values of their own.
    """

    kinds: tuple[str, ...]
    critical: float
    tested: range
    lowered: bool = False
    again: tuple[int, ...] = ()
    by_kind: tuple[tuple[str, float], ...] = ()

    def limit(self, kind: str) -> float:
        return dict(self.by_kind).get(kind, self.critical) if self.by_kind else self.critical

    @property
    def written_limits(self) -> str:
        limits = {kind: f"{self.limit(kind):.2f}" for kind in self.kinds}
        if len(distinct := set(limits.values())) > 1:
            return ", ".join(f"{limit} for {kind}" for kind, limit in limits.items())
        return next(iter(distinct), f"{self.critical:.2f}")

    @property
    def can_be_lowered(self) -> bool:
        return any(self.limit(kind) > _LOWEST_CRITICAL for kind in self.kinds)

    def lower(self, critical: float | None = None) -> "OutlierSearch":
        """The search with its limits a seventh lower, or with an earlier lowered `critical`."""

        def less(limit: float) -> float:
            return max(_LOWEST_CRITICAL, limit * _LOWERING)

        by_kind = tuple((kind, less(limit)) for kind, limit in self.by_kind)
        critical = critical or less(self.critical)
        return replace(self, critical=critical, by_kind=by_kind, lowered=True)

    def covers(self, place: int) -> bool:
        return place in self.tested or place in self.again


def is_found(term: Term) -> bool:
    return isinstance(term, Intervention) and term.found


def found_in(fit: Fit) -> list[Intervention]:
    found = (term for term in fit.spec.terms if isinstance(term, Intervention) and term.found)
    return sorted(found, key=lambda term: term.event)


def without_found(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    return tuple(term for term in terms if not is_found(term))


def _found_count(fit: Fit | CrowdedFit) -> int:
    return len(fit.found) if isinstance(fit, CrowdedFit) else sum(map(is_found, fit.terms))


def is_full(fit: Fit | CrowdedFit) -> bool:
    """Whether the search may add no more."""
    most = min(MOST_OUTLIERS, _MOST_SHARE * fit.count)
    return _found_count(fit) >= most or fit.count - fit.parameters <= 4


def candidates(fit: Fit, search: OutlierSearch) -> Mask:
    """Where each kind is tried. At the ends some kinds are alike, and count as AO."""
    allowed = np.zeros((len(search.kinds), len(fit.sample)), dtype=bool)
    allowed[:, search.tested.start : search.tested.stop] = True
    for place in search.again:
        allowed[:, place] = True
    for place in fit.sample.gaps.tolist():
        allowed[:, place] = False
    for row, kind in enumerate(search.kinds):
        if kind != "AO" and "AO" in search.kinds:
            allowed[row, -1] = allowed[row, 1 if kind == "LS" else -1] = False
    return allowed


def find_outliers(fit: Fit, search: OutlierSearch, tolerance: float = TIGHT) -> Fit:
    """Add the significant outliers to a fit, then drop found ones that are no longer so."""
    if not search.kinds:
        return fit
    key, done = (fit.spec, fit.coefficients.tobytes(), search, tolerance), fit.sample.kept
    if key not in done:
        done[key] = _searched(fit, search, tolerance)
    return cast(Fit, done[key])


def _searched(first: Fit, search: OutlierSearch, tolerance: float) -> Fit:
    fit: Fit | CrowdedFit = first
    allowed = candidates(first, search)
    while not (fit.exact or is_full(fit)) and (best := _strongest(fit, search, allowed)):
        place, kind = best
        allowed[kind, place] = False
        outlier = Intervention(Event.at(search.kinds[kind], fit.sample.start + place), found=True)
        fit = _changed(fit, outlier, (*fit.terms, outlier), search, tolerance)
    widest, kept = fit.terms, _delete_weak(fit, search, tolerance)
    if not fit.sample.as_x13 or kept is fit:
        return kept
    return replace(kept, deleted=tuple(term for term in widest if term not in kept.terms))


def _strongest(
    fit: Fit | CrowdedFit, search: OutlierSearch, allowed: Mask
) -> tuple[int, int] | None:
    """The place of the most significant candidate, and the index of its kind."""
    if isinstance(fit, CrowdedFit):
        sizes, tie = _significant(fit.t_values(search.kinds), search, allowed), _CROWDED_TIE
    else:
        tests, tie = OutlierTests.of(fit, search.kinds), _TIE
        sizes = _significant(tests.t_values(), search, allowed)
    if not (largest := sizes.max()):
        return None
    if np.count_nonzero(close := sizes > largest * (1 - _CLOSE)) > 1:
        # Next to an earlier outlier two candidates can be equivalent; rounding must not choose.
        if isinstance(fit, Fit):
            sizes = _significant(tests.t_values(close), search, allowed)
        close = sizes >= sizes.max() * (1 - tie)
    return divmod(int(close.T.argmax()), len(search.kinds)) if sizes.any() else None


def _significant(t_values: Array, search: OutlierSearch, allowed: Mask) -> Array:
    """The sizes of those that pass their limit, and zero for the others."""
    sizes = np.abs(t_values)
    limits = [[search.limit(kind)] for kind in search.kinds] if search.by_kind else search.critical
    return np.asarray(sizes * ((sizes > limits) & allowed))


def _changed(
    fit: Fit | CrowdedFit,
    outlier: Intervention,
    terms: tuple[Term, ...],
    search: OutlierSearch,
    tolerance: float,
) -> Fit | CrowdedFit:
    """The fit with these terms, which have this outlier more or less."""
    if _found_count(fit) >= _CROWD:
        crowded = fit
        if isinstance(fit, Fit) and can_be_crowded(fit, found := found_in(fit), search.kinds):
            crowded = CrowdedFit(fit, found)
        if isinstance(crowded, CrowdedFit) and crowded.change(
            outlier, terms, max(tolerance, LOOSE)
        ):
            return crowded
    return fit.refit(terms, tolerance)


def readmit(fit: Fit, search: OutlierSearch, earlier: Iterable[Event]) -> Fit:
    """Put back the earlier outliers that the search missed, if they are significant in the model.

    The search judges a candidate on a fit that it distorts, and so can miss one near the limit.
    """
    allowed = candidates(fit, search)
    for event in earlier:
        place = event.first - fit.sample.start
        taken = {term.event.first for term in fit.spec.terms if isinstance(term, Intervention)}
        if fit.exact or is_full(fit) or event.first in taken or event.kind not in search.kinds:
            continue
        if search.covers(place) and allowed[search.kinds.index(event.kind), place]:
            outlier = Intervention(Event.at(event.kind, event.first), found=True)
            trial = fit.refit((*fit.spec.terms, outlier), TIGHT)
            if _strength(trial, outlier) >= search.limit(event.kind):
                fit = _delete_weak(trial, search, TIGHT)
    return fit


def _strength(fit: Fit, term: Term) -> float:
    return float(abs(fit.t_values[fit.places[term].start]))


def _delete_weak(fit: Fit | CrowdedFit, search: OutlierSearch, tolerance: float) -> Fit:
    """The result is always a full refit, so that no estimate rests on a `CrowdedFit`."""
    while True:
        if (weakest := _weakest(fit, search)) is not None:
            terms = tuple(term for term in fit.terms if term is not weakest)
            fit = _changed(fit, weakest, terms, search, tolerance)
        elif isinstance(fit, CrowdedFit):
            fit = fit.refit(fit.terms, tolerance)
        else:
            return fit


def _strengths(fit: Fit) -> list[tuple[Intervention, float]]:
    return [
        (term, abs(fit.t_values.item(place.start)))
        for term, place in fit.places.items()
        if isinstance(term, Intervention) and term.found
    ]


def _weakest(fit: Fit | CrowdedFit, search: OutlierSearch) -> Intervention | None:
    """The least significant found outlier under its limit; of equals, the earliest."""
    weak = [
        (size, term.event, term)
        for term, size in (fit.strengths() if isinstance(fit, CrowdedFit) else _strengths(fit))
        if size < search.limit(term.event.kind)
        and search.covers(term.event.first - fit.sample.start)
    ]
    return min(weak, key=lambda each: each[:2])[2] if weak else None


def patch_opposite_shifts(fit: Fit, search: OutlierSearch) -> Fit:
    """Replace a level shift that is soon undone by additive outliers (Bruce and Jurke, §6.2).

    If the level does not come back, one shift stays for the difference.
    """
    while (pair := _opposite_pair(fit)) is not None:
        first, second = pair
        run = Event(first.event.first, "AO", second.event.first + -1).single()
        terms = [term for term in fit.spec.terms if term != first]
        taken = {term.event for term in terms if isinstance(term, Intervention)}
        fit = fit.refit((*terms, *(Intervention(e, found=True) for e in run if e not in taken)))
        if _strength(fit, second) < search.limit("LS"):
            fit = fit.refit(tuple(term for term in fit.spec.terms if term != second))
    return fit


def _opposite_pair(fit: Fit) -> tuple[Intervention, Intervention] | None:
    shifts = [term for term in found_in(fit) if term.event.kind == "LS" and term in fit.places]
    for first, second in pairwise(shifts):
        sizes = fit.beta[fit.places[first]] * fit.beta[fit.places[second]]
        if second.event.first - first.event.first <= _LONGEST_PATCH and sizes[0] < 0:
            return first, second
    return None
