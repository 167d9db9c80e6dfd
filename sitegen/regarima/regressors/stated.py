"""The terms of the effects that the settings state, with their fixed values and their tests."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sitegen.core.config.fields import Coefficients
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.errors import NotApplicable
from sitegen.regarima.regressors.calendar import month_length_terms, trading_day_terms
from sitegen.regarima.regressors.moving_holidays import easter_terms, holiday_terms
from sitegen.regarima.regressors.regimes import regime_terms
from sitegen.regarima.regressors.seasonal import seasonal_terms
from sitegen.regarima.regressors.terms import Constant, Intervention, Term, UserColumn

Terms = tuple[Term, ...]
# A term with a value for each of its coefficients, and None for one that is estimated.
FixedTerm = tuple[Term, tuple[float | None, ...]]

_ONE_COEFFICIENT: dict[object, str] = {True: "one-coefficient", "stock": "stock-one-coefficient"}


@dataclass(frozen=True)
class AiccTest:
    """A choice by AICC among none and the named `options` for an effect.

    `name` is what the pages call it. It is `settled` where a frozen record has the answer.
    """

    effect: str
    name: str
    options: tuple[tuple[str, Terms], ...]
    settled: bool = False

    @property
    def terms(self) -> Terms:
        return tuple(term for _, terms in self.options for term in terms)


@dataclass(frozen=True)
class StatedEffects:
    """The built-in effects that are stated, for one transform and frequency."""

    settings: ModelSettings
    power: float
    frequency: int

    @property
    def terms(self) -> Terms:
        return (
            *(term for effect in ("trading_day", "month_length") for term in self._of(effect)),
            *self._plain("easter"),
            *holiday_terms(self.settings),
            *self._of("seasonal_regressors"),
            *self._plain("constant"),
        )

    def _plain(self, effect: str) -> Terms:
        """An effect's terms for the whole span."""
        settings = self.settings
        match effect:
            case "trading_day" if settings.trading_day not in ("auto", False):
                return trading_day_terms(settings, self.power)
            case "month_length":
                return month_length_terms(settings)
            case "easter":
                return easter_terms(settings)
            case "seasonal_regressors":
                return seasonal_terms(settings, self.frequency)
            case "constant" if settings.starts_with_constant:
                return (Constant(),)
        return ()

    def _of(self, effect: str) -> Terms:
        plain = self._plain(effect)
        if not self.settings.regimes:
            return plain
        changes = [each for each in dict.fromkeys(self.settings.regimes) if each.effect == effect]
        whole = () if any(change.only for change in changes) else plain
        return *whole, *(term for change in changes for term in regime_terms(plain, change))

    def fixed(self) -> Iterator[FixedTerm]:
        settings, fixed, days = self.settings, self.settings.fixed, self._plain("trading_day")
        yield from _paired("fixed.trading_day", days[:1], fixed.trading_day)
        lengths = days[1:] + self._plain("month_length")
        yield from _paired("fixed.month_length", lengths, fixed.month_length)
        for effect in ("easter", "seasonal_regressors", "constant"):
            yield from _paired(f"fixed.{effect}", self._plain(effect), getattr(fixed, effect))
        for change in settings.regimes:
            terms = regime_terms(self._plain(change.effect), change)
            yield from _paired(f"fixed in the regime of {change.effect}", terms, change.fixed)
        for holiday in settings.holidays:
            windows = tuple(term for term in holiday_terms(settings) if term.holiday == holiday)
            yield from _paired(f"fixed in {holiday.name}", windows, holiday.fixed)
        for each in fixed.events:
            yield from ((Intervention(single), (each.size,)) for single in each.event.single())

    def tests(self, own: tuple[UserColumn, ...]) -> Iterator[AiccTest]:
        """The tests that `aicc_tests` asks for, in X-13's order."""
        if not (asked := {name.removesuffix("_form") for name in self.settings.aicc_tests}):
            return iter(())
        by_name: dict[str, list[Term]] = {}
        for term in holiday_terms(self.settings):
            by_name.setdefault(term.holiday.name, []).append(term)
        tests = (
            AiccTest("trading_day", "Trading day", tuple(self._forms())),
            AiccTest(
                "month_length", "Length of period", (("the effect", self._of("month_length")),)
            ),
            AiccTest("easter", "Easter", tuple((t.label, (t,)) for t in self._plain("easter"))),
            *(
                AiccTest("holidays", f"Holiday {k}", (("the effect", (*v,)),))
                for k, v in by_name.items()
            ),
            AiccTest(
                "regressors", "Own regressors", (("all", tuple(t for t in own if not t.stated)),)
            ),
        )
        return (test for test in tests if test.effect in asked and test.terms)

    def _forms(self) -> Iterator[tuple[str, Terms]]:
        form = self.settings.trading_day
        if "trading_day_form" in self.settings.aicc_tests and form in _ONE_COEFFICIENT:
            simpler = self.settings.model_copy(update={"trading_day": _ONE_COEFFICIENT[form]})
            yield "one coefficient", replace(self, settings=simpler)._of("trading_day")
            yield "six coefficients", self._of("trading_day")
        else:
            yield "the stated form", self._of("trading_day")


def _paired(key: str, terms: Terms, values: Coefficients) -> Iterator[FixedTerm]:
    """Each term with its share of the values. An effect that is switched off has no terms."""
    names = [name for term in terms for name in term.names]
    if not terms or not values:
        return
    if len(values) != len(names):
        raise NotApplicable(
            f"{key} lists {len(values)} values, and the effect has {len(names)} regressors "
            f'({"; ".join(names) or "its factors are known"}); list one for each, or "free"'
        )
    left = iter(None if isinstance(value, str) else value for value in values)
    for term in terms:
        own = tuple(next(left) for _ in term.names)
        if any(value is not None for value in own):
            yield term, own
