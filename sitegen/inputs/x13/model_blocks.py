"""The blocks that state the transform, the ARIMA model, the outlier search and the forecasts."""

import re

from sitegen.core.arima_orders import Orders
from sitegen.core.period import Period
from sitegen.inputs.x13.arguments import Argument, to_number
from sitegen.inputs.x13.data_blocks import YES_OR_NO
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
    return bool(function or power)


def translate_model(translation: Translation) -> None:
    if translation.blocks["arima"]:
        _arima(translation)
    elif translation.blocks["automdl"]:
        check = translation.take("automdl", "checkmu")
        translation.set("constant", "auto" if check is None or check.choice(YES_OR_NO) else False)
    elif pick := translation.blocks["pickmdl"]:
        translation.unsupported(pick, "the model is chosen as automdl{} would choose it")
        pick.arguments.clear()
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
    written = _regular_and_seasonal(model, translation.series.frequency)
    try:
        orders = Orders.parse(written)
    except ValueError as error:
        raise model.error(f"{error}; write orders such as (0 1 1)(0 1 1)") from None
    translation.set("arima", str(orders) + "(0 0 0)" * (str(orders).count("(") == 1), model)
    for name, regular, seasonal in (("ar", orders.ar, orders.sar), ("ma", orders.ma, orders.sma)):
        # Values without an f are only where the search starts.
        if (given := translation.take("arima", name)) and "f" in given.written.lower():
            values = _coefficients(given, len(regular) + len(seasonal))
            translation.set(f"fixed.{name}", values[: len(regular)], given)
            translation.set(f"fixed.s{name}", values[len(regular) :], given)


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
    values = critical.numbers()
    by_kind = dict(zip(_OUTLIERS, values * 3 if len(values) == 1 else values, strict=False))
    used = [by_kind.get(kind) for kind in kinds]
    if (first := next((value for value in used if value is not None), None)) is not None:
        translation.set("critical_value", first, critical)
        if len(set(used)) > 1:
            translation.unsupported(critical, f"every type of outlier is tested at {first:g}")
