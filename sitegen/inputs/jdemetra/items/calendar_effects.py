"""The items that state trading days, the length of the period, and Easter."""

from calendar import monthrange

import numpy as np

from sitegen.core.config.day_rules import easter_sunday
from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, Period
from sitegen.inputs.jdemetra.items.translation import SpecificationTranslation
from sitegen.inputs.jdemetra.items.variables import add_variable, variable_names
from sitegen.inputs.jdemetra.saved.calendars import NO_HOLIDAYS
from sitegen.inputs.validation import Table

_FORMS: dict[str, object] = {
    **{"none": False, "tradingdays": True, "td7": True},
    **{"workingdays": "one-coefficient", "td2": "one-coefficient", "td3": "td3", "td4": "td4"},
    **{"td2c": ("mon-sat",), "td2d": ("mon-thu",), "td3c": ("mon-thu", "fri-sat")},
}
_LENGTHS = {
    **{"none": "none", "false": "none", "leapyear": "leap-year", "true": "leap-year"},
    "lengthofperiod": "length",
}
_TESTS = {
    **dict.fromkeys(("none", "false", "unused"), False),
    **dict.fromkeys(("add", "remove", "true", "separate_t", "joint_f"), True),
    **dict.fromkeys(("ftest", "wald", "waldtest", "aic", "bic"), True),
}
# The last day of Easter's window, counted from the Sunday.
_EASTER_ENDS = {
    **{"easter": -1, "julianeaster": -1, "standard": -1},
    **{"includeeaster": 0, "includeeastermonday": 1},
}


def translate_trading_days(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    block = "regression.calendar.td" if spec.is_tramo else "regression.tradingdays"
    form = spec.choice(f"{block}.option", _FORMS, False)
    tests = [spec.choice(f"{block}.{key}", _TESTS, False) for key in ("auto", "mauto")]
    chooses_form = any(tests)
    tests += [spec.choice(f"{block}.{key}", _TESTS, False) for key in ("test", "testtype")]
    held = translation.coefficients(f"{block}.tdcoef", "td")
    is_tested = any(tests) and not held
    translation.set("month_length", "none")
    if names := variable_names(translation, f"{block}.user"):
        _own_days(translation, names, held, is_tested)
        spec.drop(block)
    elif stock_day := spec.take(f"{block}.stocktd", int):
        translation.set("stock_day", stock_day)
        _days(translation, "stock", held, "trading_day" * is_tested)
        spec.drop(block)
    else:
        test = "trading_day_form" if chooses_form else "trading_day"
        _days(translation, chooses_form or form, held, test * is_tested)
        _holidays(translation, f"{block}.holidays")
        _length(translation, block, is_tested)
    _prior_length(translation)


def _days(
    translation: SpecificationTranslation, form: object, held: tuple[float | str, ...], test: str
) -> None:
    translation.set("trading_day", form)
    translation.set("fixed.trading_day", held)
    if form and test:
        translation.append("aicc_tests", test)


def _own_days(
    translation: SpecificationTranslation,
    names: list[str],
    held: tuple[float | str, ...],
    is_tested: bool,
) -> None:
    if len(held) not in (0, len(names)):
        raise InputError(f"{len(names)} trading-day variables have {len(held)} coefficients")
    for place, name in enumerate(names):
        own = translation.coefficients("", f"td|{name}".replace(".", "@"))
        add_variable(translation, name, 0, "calendar", own or held[place : place + 1])
    if is_tested:
        translation.append("aicc_tests", "regressors")


def _holidays(translation: SpecificationTranslation, key: str) -> None:
    name = translation.spec.take(key, str)
    if name and name != NO_HOLIDAYS and translation.values["trading_day"]:
        try:
            translation.set("calendar", translation.workspace.calendars.named(name))
        except InputError as error:
            translation.unsupported(key, name, f"{error}, so the trading days have no holidays")


def _length(translation: SpecificationTranslation, block: str, is_tested: bool) -> None:
    """With `autoadjust`, which is X13's default, a series in logs gets known factors instead."""
    spec, values = translation.spec, translation.values
    kind = spec.choice(f"{block}.leapyear", _LENGTHS, "none")
    held = translation.coefficients(f"{block}.lpcoef", "lp")
    stated = spec.take(f"{block}.autoadjust", bool)
    adjusts = (not spec.is_tramo if stated is None else stated) and kind != "none" and not held
    if adjusts and kind == "leap-year" and values["trading_day"]:
        translation.set("month_length", "proportional")
    elif adjusts and values["transform"] == "log":
        spec.items.setdefault("transform.adjust", "LengthOfPeriod" if kind == "length" else "true")
    elif kind != "none":
        translation.set("month_length", kind)
        translation.set("fixed.month_length", held)
        if is_tested and not held:
            translation.append("aicc_tests", "month_length")
        if adjusts and values["transform"] == "auto":
            translation.unsupported(f"{block}.autoadjust", True, "the effect is estimated")


def _prior_length(translation: SpecificationTranslation) -> None:
    """Known factors for the length of the period. JDemetra+ applies them only under logs."""
    kind, values = translation.spec.choice("transform.adjust", _LENGTHS, "none"), translation.values
    if kind == "none" or values["transform"] != "log" or values["month_length"] == "proportional":
        return
    has_flow_days = values["trading_day"] not in (False, "stock")
    if kind == "leap-year" and has_flow_days and values["month_length"] == "none":
        translation.set("month_length", "proportional")
        return
    line = translation.timeline()
    days = np.array([_days_in(period) for period in line.periods])
    common = np.array([_days_in(Period(2001, p.season, p.frequency)) for p in line.periods])
    has_february = line.seasons == (1 if line.frequency == MONTHLY else 0)
    usual = common + has_february / 4 if kind == "leap-year" else 365.25 / line.frequency
    name = "Leap year" if kind == "leap-year" else "Length of period"
    factors = np.log(days / usual)
    translation.add_regressor(f"{name}, in proportion", line.start, factors, "calendar", (1.0,))


def _days_in(period: Period) -> int:
    months = MONTHLY // period.frequency
    return sum(monthrange(period.year, period.season * months - k)[1] for k in range(months))


def translate_easter(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    for block in spec.numbered(r"regression\.(calendar\.easter|easter|mh)"):
        kind = str(spec.items.get(f"{block}.type", "unused")).lower()
        if kind in _EASTER_ENDS:
            _easter(translation, block, kind)
        elif kind not in ("unused", "none"):
            translation.unsupported(f"{block}.type", spec.items[f"{block}.type"])
        spec.drop(block)


def _easter(translation: SpecificationTranslation, block: str, kind: str) -> None:
    spec = translation.spec
    days = spec.take(f"{block}.param", int) or spec.take(f"{block}.duration", int)
    days = days or (6 if spec.is_tramo else 8)
    held = translation.coefficients(f"{block}.coef", "easter")
    test = "none" if held else str(spec.items.get(f"{block}.test")).lower()
    is_julian = kind == "julianeaster" or spec.take(f"{block}.julian", bool)
    if (last := _EASTER_ENDS[kind]) == -1 and not is_julian:
        effect = "easter"
        translation.set("easter", (1, 8, 15) if test == "add" else days)
        translation.set("fixed.easter", held)
    else:
        effect = "holidays"
        holiday: Table = {"name": "easter", "window": (last - days + 1, last), "fixed": held}
        translation.append("holidays", holiday | (_julian(translation) if is_julian else {}))
    if _TESTS.get(test):
        translation.append("aicc_tests", effect)


def _julian(translation: SpecificationTranslation) -> Table:
    line = translation.timeline()
    years = range(line.start.year, line.end.year + 1)
    return {"name": "Julian Easter", "dates": tuple(easter_sunday(year, True) for year in years)}
