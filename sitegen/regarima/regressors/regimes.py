"""Changes of regime: an effect's regressors on one side of a period, and zero on the other."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.config.model_settings import Component
from sitegen.core.config.regression import RegimeChange
from sitegen.core.period import Period
from sitegen.regarima.regressors.terms import Term


@dataclass(frozen=True)
class Regime(Term):
    """A term that holds only before a change, or only from it on."""

    term: Term
    change: RegimeChange

    @property
    def when(self) -> str:
        return f"{'since' if self.change.before is None else 'before'} {self.change.period}"

    @property
    def label(self) -> str:
        return f"{self.term.label}, {self.when}"

    @property
    def names(self) -> tuple[str, ...]:
        words = self.when if self.change.only else f"added {self.when}"
        return tuple(f"{name}, {words}" for name in self.term.names)

    @property
    def component(self) -> Component | None:
        return self.term.component

    @property
    def whole(self) -> Term:
        return self.term

    def holds(self, start: Period, length: int) -> Mask:
        later = np.arange(length) >= self.change.period - start
        return later if self.change.before is None else ~later

    def columns(self, start: Period, length: int) -> Array:
        return self.term.columns(start, length) * self.holds(start, length)[:, None]


@dataclass(frozen=True)
class RegimeFactors(Regime):
    """Known factors that hold in one regime."""

    def factors(self, start: Period, length: int) -> Array:
        return np.where(self.holds(start, length), np.asarray(self.term.factors(start, length)), 1)


def regime_terms(terms: tuple[Term, ...], change: RegimeChange) -> tuple[Term, ...]:
    """The terms in one regime. Known factors cannot change, so they follow only a sole regime."""
    factors = (RegimeFactors(term, change) for term in terms if change.only and not term.names)
    changing = terms if change.leap_year or change.effect != "trading_day" else terms[:1]
    return *(Regime(term, change) for term in changing if term.names), *factors
