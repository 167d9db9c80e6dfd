"""The outlier search: forward addition, then backward deletion (Bruce and Jurke 1992, §2)."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import cast

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.events import Event
from sitegen.regarima.estimation import LOOSE, TIGHT, Fit, LikelihoodPeak
from sitegen.regarima.outlier_tests import OutlierTests
from sitegen.regarima.regressors.terms import Intervention, Term

# These bound the work, and leave most of the data to estimate the model.
MOST_OUTLIERS = 80
_MOST_SHARE = 1 / 3
# With so many outliers a refit is dear, and one more or less moves the ARMA coefficients little.
_CROWD = 20
_LONGEST_PATCH = 3
_TIE, _CLOSE = 1e-9, 1e-4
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


def _found_count(fit: Fit) -> int:
    return sum(map(is_found, fit.spec.terms))


def is_full(fit: Fit) -> bool:
    """Whether the search may add no more."""
    most = min(MOST_OUTLIERS, _MOST_SHARE * fit.count)
    return _found_count(fit) >= most or fit.count - fit.parameters <= 4


def candidates(fit: Fit, search: OutlierSearch) -> Mask:
    """Where each kind is tried. At the ends some kinds are alike, and count as AO."""
    allowed = np.zeros((len(search.kinds), len(fit.sample)), dtype=bool)
    allowed[:, search.tested.start : search.tested.stop] = True
    allowed[:, list(search.again)] = True
    allowed[:, fit.sample.gaps] = False
    for row, kind in zip(allowed, search.kinds, strict=True):
        if kind != "AO" and "AO" in search.kinds:
            row[[1, -1] if kind == "LS" else [-1]] = False
    return allowed


def find_outliers(fit: Fit, search: OutlierSearch, tolerance: float = TIGHT) -> Fit:
    """Add the significant outliers to a fit, then drop found ones that are no longer so."""
    if not search.kinds:
        return fit
    # The test for logs and the first automatic model often make the same search.
    key, done = (fit.spec, fit.coefficients.tobytes(), search, tolerance), fit.sample.searches
    if key not in done:
        done[key] = _searched(fit, search, _Steps(tolerance))
    return cast(Fit, done[key])


def _searched(fit: Fit, search: OutlierSearch, steps: "_Steps") -> Fit:
    allowed = candidates(fit, search)
    while not (fit.exact or is_full(fit)) and (best := _strongest(fit, search, allowed)):
        place, kind = best
        allowed[kind, place] = False
        outlier = Intervention(Event.at(search.kinds[kind], fit.sample.start + place), found=True)
        fit = steps.to(fit, (*fit.spec.terms, outlier))
    kept = _delete_weak(fit, search, steps)
    if not fit.sample.as_x13 or kept is fit:
        return kept
    return replace(kept, deleted=tuple(t for t in fit.spec.terms if t not in kept.spec.terms))


def _strongest(fit: Fit, search: OutlierSearch, allowed: Mask) -> tuple[int, int] | None:
    """The place of the most significant candidate, and the index of its kind."""
    limits = np.array([[search.limit(kind)] for kind in search.kinds])
    tests = OutlierTests.of(fit, search.kinds)

    def significant(rivals: Mask | None) -> Array:
        sizes = np.abs(tests.t_values(rivals)) * allowed
        return np.asarray(sizes * (sizes > limits))

    sizes = significant(None)
    if np.count_nonzero(close := sizes > sizes.max() * (1 - _CLOSE)) > 1:
        sizes = significant(close)
    if not (largest := sizes.max()):
        return None
    # Next to an earlier outlier two candidates can be equivalent; rounding must not choose.
    return divmod(int(np.argmax((sizes >= largest * (1 - _TIE)).T)), len(search.kinds))


@dataclass(frozen=True, eq=False)
class _Steps:
    """The refits of one search. In a crowd, deletion mostly goes back through the `peaks` seen."""

    tolerance: float
    peaks: dict[frozenset[Term], LikelihoodPeak] = field(default_factory=dict)

    def to(self, fit: Fit, terms: tuple[Term, ...]) -> Fit:
        if _found_count(fit) < _CROWD:
            return fit.refit(terms, self.tolerance)
        if (peak := self.peaks.get(key := frozenset(terms))) is not None:
            return fit.at(peak, terms)
        fit = fit.follow(terms, max(self.tolerance, LOOSE))
        if fit.followed:
            self.peaks[key] = LikelihoodPeak(fit.coefficients, fit.curvature)
        return fit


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
                fit = _delete_weak(trial, search, _Steps(TIGHT))
    return fit


def _strength(fit: Fit, term: Term) -> float:
    return float(abs(fit.t_values[fit.places[term].start]))


def _delete_weak(fit: Fit, search: OutlierSearch, steps: _Steps) -> Fit:
    """The result is always a full refit, so that no answer rests on `Fit.follow`."""
    while (weakest := _weakest(fit, search)) is not None or fit.followed:
        terms = tuple(term for term in fit.spec.terms if term is not weakest)
        fit = fit.refit(terms, steps.tolerance) if weakest is None else steps.to(fit, terms)
    return fit


def _weakest(fit: Fit, search: OutlierSearch) -> Intervention | None:
    """The least significant found outlier under its limit; of equals, the earliest."""
    sizes = np.abs(fit.t_values).tolist()
    weak = [
        (sizes[place.start], term.event, term)
        for term, place in fit.places.items()
        if isinstance(term, Intervention)
        and term.found
        and sizes[place.start] < search.limit(term.event.kind)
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
