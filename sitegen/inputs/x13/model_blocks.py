"""The blocks that state the transform, the ARIMA model, the outlier search and the forecasts."""

import re

from sitegen.core.arima_orders import Orders
from sitegen.core.period import Period
from sitegen.inputs.x13.arguments import Argument, to_number
from sitegen.inputs.x13.translation import Translation

MODEL_BLOCKS = ("arima", "automdl", "pickmdl")

_FUNCTIONS = {"none": "none", "log": "log", "auto": "auto", "sqrt": 0.5, "inverse": -1.0}
_OUTLIERS = ("ao", "ls", "tc")
_FACTOR = re.compile(r"(\([^()]*\)) ?([0-9]{0,4})")


def translate_transform(translation: Translation) -> bool:
    """Translate transform{}, and return whether the spec states a transform."""
    function, power = (
        translation.take("transform", "function"),
        translation.take("transform", "power"),
    )
    if function and power:
        raise power.error("function is stated too; keep one of them")
    if power:
        translation.set(
            "transform", {0.0: "log", 1.0: "none"}.get(power.number(), power.number()), power
        )
    elif function and function.words == ["logistic"]:
        translation.unsupported(function, "the data are not transformed")
    elif function:
        translation.set("transform", function.choice(_FUNCTIONS))
    if not isinstance(translation.values["transform"], str) and (stated := function or power):
        _other_power(translation, stated)
    return bool(function or power)


def _other_power(translation: Translation, stated: Argument) -> None:
    """Under any power but 0 and 1, the Census program uses the model for its forecasts alone."""
    if translation.blocks["seats"]:
        instead = (
            "the transformed series is decomposed, which the Census program does not do, so its "
            "figures differ by several percent; write function = log or none to get the same"
        )
        translation.note(stated.line, f"{stated} with seats{{}} is not supported; {instead}")
    else:
        translation.set("power_effects", "kept")


def translate_model(translation: Translation) -> None:
    if translation.blocks["arima"]:
        _arima(translation)
    if span := translation.take("series", "modelspan"):
        last = translation.series.end
        if stated := translation.values["span"][1]:
            last = min(last, Period.parse(stated))
        translation.set("model_span", span.span(last), span)
    for name, key in (("maxlead", "forecasts"), ("maxback", "backcasts")):
        if count := translation.take("forecast", name):
            translation.set(key, count.integer(0, 120), count)


def _arima(translation: Translation) -> None:
    if (model := translation.take("arima", "model")) is None:
        raise translation.blocks["arima"].error(
            "has no model; add one, such as model = (0 1 1)(0 1 1)"
        )
    translation.set("arima", written := written_orders(model, translation.series.frequency), model)
    orders = Orders.parse(written)
    for name, regular, seasonal in (("ar", orders.ar, orders.sar), ("ma", orders.ma, orders.sma)):
        # Values without an f are only where the search starts.
        if (given := translation.take("arima", name)) and "f" in given.written.lower():
            values = _coefficients(given, len(regular) + len(seasonal))
            translation.set(f"fixed.{name}", values[: len(regular)], given)
            translation.set(f"fixed.s{name}", values[len(regular) :], given)


def written_orders(model: Argument, frequency: int) -> str:
    """The model as a setting writes it."""
    written = _regular_and_seasonal(model, frequency)
    try:
        orders = str(Orders.parse(written))
    except ValueError as error:
        raise model.error(f"{error}; write orders such as (0 1 1)(0 1 1)") from None
    return orders + "(0 0 0)" * (orders.count("(") == 1)


def _regular_and_seasonal(model: Argument, frequency: int) -> str:
    """The model as a regular factor followed by a seasonal one.

    A factor without a period is regular if it is the first, and seasonal after that.
    """
    factors: dict[int, str] = {}
    advice = f"write at most a regular factor and one of period {frequency}: (0 1 1)(0 1 1)"
    for orders, stated in _FACTOR.findall(model.written):
        period = int(stated or (frequency if 1 in factors else 1))
        if period in factors or period not in (1, frequency):
            raise model.error(advice)
        factors[period] = re.sub(r"(?<=\d)(?=\[)|(?<=\])(?=\d)", " ", orders)
    if not factors or _FACTOR.sub("", model.written).strip():
        raise model.error(advice)
    return factors.get(1, "(0 0 0)") + factors.get(frequency, "(0 0 0)")


def _coefficients(given: Argument, count: int) -> tuple[float | str, ...]:
    values = [to_number(word[:-1]) if word.endswith("f") else "free" for word in given.words]
    if len(values) != count or None in values:
        raise given.error(f"write {count} numbers, one for each lag, with f after those to fix")
    return tuple(value for value in values if value is not None)


def translate_outliers(translation: Translation) -> None:
    if not translation.blocks["outlier"]:
        return
    kinds: tuple[str, ...] = ("ao", "ls")
    if (types := translation.take("outlier", "types")) and types.items:
        chosen = types.choices({"all": _OUTLIERS, "none": ()} | {k: (k,) for k in _OUTLIERS})
        kinds = tuple(kind for kind in _OUTLIERS if any(kind in group for group in chosen))
    translation.set("outliers", kinds or False)
    if span := translation.take("outlier", "span"):
        translation.set("outlier_span", span.span(translation.series.end), span)
    if kinds and (critical := translation.take("outlier", "critical")):
        _critical_value(translation, critical, kinds)


def _critical_value(translation: Translation, critical: Argument, kinds: tuple[str, ...]) -> None:
    """Translate `critical`: one value for every type, or a list for AO, LS and TC."""
    if len(values := critical.numbers()) > len(_OUTLIERS):
        raise critical.error("write one value, or one each for AO, LS and TC")
    listed = zip(_OUTLIERS, values * 3 if len(values) == 1 else values, strict=False)
    by_kind = {kind: value for kind, value in listed if kind in kinds and value is not None}
    if len(by_kind) == len(kinds) and len(set(by_kind.values())) == 1:
        translation.set("critical_value", by_kind[kinds[0]], critical)
    elif by_kind:
        translation.set("critical_value", dict.fromkeys(_OUTLIERS, "auto") | by_kind, critical)


def note_additive_leap_years(translation: Translation) -> None:
    """Name a slip of the Census program that is not followed. This comes after x11{}."""
    values = translation.values
    asked = values["power_effects"], values["trading_day"], values["x11"]["mode"]
    if asked == ("kept", "auto", "additive"):
        text = (
            "with this transform, mode=add and aictest of td, the Census program subtracts "
            "leap-year ratios as if they were amounts; sitegen divides by them, so figures differ"
        )
        translation.note(translation.blocks["x11"].line, text)
