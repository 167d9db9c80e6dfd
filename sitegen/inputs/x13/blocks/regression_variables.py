"""The built-in variables of the `regression` block, with the values that `b` fixes for them."""

import re
from dataclasses import dataclass

from sitegen.core.config.model_settings import FIXED_EFFECTS
from sitegen.core.events import Event
from sitegen.core.period import MONTHLY
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.language.arguments import Argument, brief

Values = tuple[float | str, ...]  # A number, or "free".

# Each variable that has no number: the setting and its value.
FORMS: dict[str, tuple[str, object]] = {
    "const": ("constant", True),
    "seasonal": ("seasonal_regressors", True),
    **dict.fromkeys(("td", "tdnolpyear"), ("trading_day", True)),
    **dict.fromkeys(("td1coef", "td1nolpyear"), ("trading_day", "one-coefficient")),
    "lpyear": ("month_length", "leap-year"),
    **dict.fromkeys(("lom", "loq"), ("month_length", "length")),
}
STOCKS = {"tdstock": "stock", "tdstock1coef": "stock-one-coefficient"}
_HOLIDAYS = ("easter", "easterstock", "thank", "labor")
_MEAN_FROM = 1961  # Whole cycles of 28 years, in which each date is as likely, as in X-13.
_UNSUPPORTED = ("sceaster", "lomstock")
_WITH_LEAP_YEAR = ("td", "td1coef")
_VARIABLE = re.compile(r"(\w+)(?:\[(-?[0-9]{1,3}(?:,[0-9]{1,3})*)\])?(?:(//?)([^/]+)(//?))?")
_EVENT = re.compile(r"(aos|lss|ao|ls|tc|so|rp|qi|qd|tl)([0-9][^-]*)(?:-(.+))?")
_RANGED = ("aos", "lss", "rp", "qi", "qd", "tl")
# X-13's coefficient of a ramp is its slope or curvature, and ours is the whole change.
_RAMP_POWERS = {"RP": 1, "QI": 2, "QD": 2}
_FIXED_RUN = (
    "with values fixed in {}, X-13's adjusted series differs from the one that it gives when each "
    "outlier is listed singly; sitegen gives the latter"
)


@dataclass(frozen=True)
class SpecVariable:
    """One item of `variables`, such as `easter[8]`, `ls2008.dec` or `td/1989.1/`.

    A change of regime has a `side`, "before" or "since", and a `period`. It is `partial` if it
    does not bring the regressors for the whole span with it.
    """

    written: str
    name: str
    numbers: tuple[int, ...] = ()
    event: Event | None = None
    side: str = ""
    period: str = ""
    partial: bool = False

    @property
    def setting(self) -> tuple[str, object]:
        if self.name == "sincos":
            return "seasonal_regressors", self.numbers
        if self.name in STOCKS:
            return "trading_day", STOCKS[self.name]
        return FORMS.get(self.name, ("", None))

    def width(self, frequency: int, leap_year: bool) -> int:
        """How many values of `b` it takes. `leap_year` says that `td` brings that regressor."""
        if self.event:
            return len(tuple(self.event.single()))
        count = {"seasonal": frequency - 1, "td": 6, "tdnolpyear": 6, "tdstock": 6}.get(
            self.name, 1
        )
        if self.name == "sincos":
            count = sum(1 + (2 * cycles != frequency) for cycles in self.numbers)
        count += leap_year and self.name in _WITH_LEAP_YEAR
        return count * (2 if self.side and not self.partial else 1)


def read_variables(translation: Translation, listed: Argument) -> list[SpecVariable]:
    """The listed variables, allowing spaces before a bracket or date and around a hyphen."""
    joined = re.sub(r" (?=[\[\d/-])", "", _with_commas(" ".join(filter(None, listed.words))))
    return [_variable(translation, listed, written) for written in joined.split()]


def _with_commas(text: str) -> str:
    def tidied(match: re.Match[str]) -> str:
        return f"[{','.join(match[1].replace(',', ' ').replace('- ', '-').split())}]"

    return re.sub(r"\[([^][]*)\]", tidied, text)


def _variable(translation: Translation, listed: Argument, written: str) -> SpecVariable:
    if event := _EVENT.fullmatch(written):
        return SpecVariable(written, event[1], event=_event(translation, listed, event))
    match = _VARIABLE.fullmatch(written)
    numbers = tuple(map(int, match[2].split(","))) if match and match[2] else ()
    if match is None or not _is_known(match[1], len(numbers)):
        raise listed.error(
            f"X-13 has no variable {brief(written)}; write ones such as td, easter[8] and "
            "ao2008.dec"
        )
    name, _, opening, day, closing = match.groups()
    if not day:
        return SpecVariable(written, name, numbers)
    if name in ("const", *_HOLIDAYS) or opening == closing == "//":
        raise listed.error(
            f"{brief(written)} is no change of regime; write ones such as td/1989.1/, "
            "seasonal/1989.1// and lom//1989.1/"
        )
    period = str(listed.date(day, translation.series.frequency))
    side = "since" if opening == "//" else "before"
    return SpecVariable(written, name, numbers, None, side, period, opening != closing)


def _is_known(name: str, count: int) -> bool:
    if name == "sincos":
        return count > 0
    return name in _UNSUPPORTED or name in ((*FORMS,), (*STOCKS, *_HOLIDAYS), ())[min(count, 2)]


def _event(translation: Translation, listed: Argument, match: re.Match[str]) -> Event:
    kind, first, last = match.groups()
    if (kind in _RANGED) != bool(last):
        example = f"{kind}2008.9" + "-2009.3" * (kind in _RANGED)
        raise listed.error(
            f"{brief(match[0])} has the wrong number of dates; write it as {example}"
        )
    series = translation.series
    end = translation.values["span"][1] or series.end
    dates = (
        end if word == "0.0" else listed.date(word, series.frequency)
        for word in (first, last)
        if word
    )
    written = kind[:2] + "..".join(map(str, dates))
    try:
        return Event.parse(written)
    except ValueError as error:
        raise listed.error(f"correct {brief(match[0])}: {error}") from None


def add_variables(
    translation: Translation, listed: Argument, variables: list[tuple[SpecVariable, Values]]
) -> None:
    """Translate the variables, each with its values of `b`: none, or one for each regressor."""
    whole = {v.setting[0] for v, _ in variables if not v.partial}
    for variable, values in variables:
        if variable.event:
            _add_event(translation, listed, variable.event, values)
            if variable.name in ("aos", "lss") and _has_number(values):
                translation.note(listed.line, _FIXED_RUN.format(variable.written))
        elif variable.name in _UNSUPPORTED:
            translation.unsupported(listed, part=variable.written)
        elif variable.name in _HOLIDAYS:
            _add_holiday(translation, listed, variable, values)
        else:
            _add_effect(translation, listed, variable, values, variable.setting[0] in whole)
    easter = translation.values["easter"]
    if easter and len(easter) == 1 and easter[0]:
        translation.set("easter", easter[0], listed)
    _fix_nothing_where_all_is_free(translation)


def _fix_nothing_where_all_is_free(translation: Translation) -> None:
    for name in FIXED_EFFECTS:
        if not _has_number(translation.values["fixed"][name]):
            translation.set(f"fixed.{name}", ())


def _has_number(values: Values) -> bool:
    return any(value != "free" for value in values)


def _add_event(translation: Translation, listed: Argument, event: Event, values: Values) -> None:
    translation.append("events", str(event), listed)
    scale = (event.last - event.first) ** _RAMP_POWERS.get(event.kind, 0)
    for single, value in zip(event.single(), values, strict=False):
        if not isinstance(value, str):
            translation.append("fixed.events", {"event": str(single), "size": value * scale})


def _add_holiday(
    translation: Translation, listed: Argument, variable: SpecVariable, values: Values
) -> None:
    name, (days,) = variable.name, variable.numbers
    stock, earlier = name == "easterstock", translation.values["easter"]
    if name.startswith("easter") and (not earlier or translation.values["easter_stock"] == stock):
        translation.append("easter", days, listed)
        translation.append("fixed.easter", values[0] if values else "free")
        translation.set("easter_stock", stock)
        return
    if name in ("thank", "labor") and (translation.series.frequency != MONTHLY or not days):
        raise listed.error(f"{variable.written} needs monthly data, and a window other than 0")
    holiday: dict[str, object] = {
        "name": {"thank": "thanksgiving", "labor": "labor-day"}.get(name, "easter"),
        "window": (-days, "12-24" if name == "thank" else -bool(days)),
        "stock": stock,
        "fixed": values if _has_number(values) else (),
    }
    if name in ("thank", "labor"):
        holiday["mean_from"] = _MEAN_FROM
    translation.append("holidays", holiday, listed)


def _add_effect(
    translation: Translation,
    listed: Argument,
    variable: SpecVariable,
    values: Values,
    has_whole: bool,
) -> None:
    key, form = variable.setting
    if translation.values[key] not in (False, "auto", form):
        translation.unsupported(listed, f"{key} keeps the form listed first", variable.written)
        return
    translation.set(key, form, listed)
    if variable.name in STOCKS:
        translation.set("stock_day", variable.numbers[0], listed)
    cut = 0 if variable.partial else len(values) // (2 if variable.side else 1)
    if variable.side:
        # In a regime, and only there, X-13 lists the waves backwards.
        own = values[cut:][:: -1 if variable.name == "sincos" else 1]
        regime = {"effect": key, variable.side: variable.period, "only": not has_whole}
        translation.append("regimes", regime | {"fixed": own if _has_number(own) else ()}, listed)
    if cut:
        days = variable.width(translation.series.frequency, False) // (1 + bool(variable.side))
        translation.set(f"fixed.{key}", values[:days])
        if days < cut:
            translation.set("fixed.month_length", values[days:cut])
