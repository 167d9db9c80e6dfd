"""The blocks that state the transform, the ARIMA model, the outlier search and the forecasts."""

import re

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import MOST_MODELS
from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.data.loader import YES_OR_NO, DataLoader
from sitegen.inputs.x13.language.arguments import Argument, Item, brief, to_number

MODEL_BLOCKS = ("arima", "automdl", "pickmdl")

_FUNCTIONS = {"none": "none", "log": "log", "auto": "auto", "sqrt": 0.5, "inverse": -1.0}
_USUAL_TOLERANCE, _USUAL_START = 1e-5, 0.1
_OUTLIERS = ("ao", "ls", "tc")
_FACTOR = re.compile(r"(\([^()]*\)) ?([0-9]{0,4})")
_SWITCHES = {"mixed": "mixed", "balanced": "balanced", "acceptdefault": "accept_airline"}
_LIMITS = {
    "fcstlim": "forecast_limit",
    "qlim": "ljung_box_limit",
    "overdiff": "overdifferencing_limit",
}
_NEED_A_MODEL = ("ao", "ls", "tc", "easter")
_EFFECTS = ("trading_day", "easter", "holidays", "regressors", "events", "seasonal_regressors")
_LISTED = re.compile(r"\s*((?:\([^()]*\) ?[0-9]{0,4}\s*)+)([*xX]?)")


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
    # A finer tolerance asks for the maximum itself, which sitegen's own optimizer finds sooner.
    tolerance = translation.take("estimate", "tol")
    has_model = any(translation.blocks[name] for name in MODEL_BLOCKS)
    if has_model and (tolerance is None or tolerance.number() >= _USUAL_TOLERANCE):
        translation.set("optimizer", "x13")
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
    translation.set("arima", written := _written_orders(model, translation.series.frequency), model)
    orders = Orders.parse(written)
    starts: list[float] = []
    for name, regular, seasonal in (("ar", orders.ar, orders.sar), ("ma", orders.ma, orders.sma)):
        given, count = translation.take("arima", name), len(regular) + len(seasonal)
        starts += _starts(given, count)
        if given and "f" in given.written.lower():
            values = _coefficients(given, count)
            translation.set(f"fixed.{name}", values[: len(regular)], given)
            translation.set(f"fixed.s{name}", values[len(regular) :], given)
    if set(starts) - {_USUAL_START}:
        translation.set("initial", tuple(starts), model)


def _starts(given: Argument | None, count: int) -> list[float]:
    """Values without an f are only where the search starts."""
    words = given.words if given and len(given.words) == count else [""] * count
    return [_USUAL_START if (value := to_number(word)) is None else value for word in words]


def _written_orders(model: Argument, frequency: int) -> str:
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


def translate_model_choice(translation: Translation, loader: DataLoader) -> None:
    """Translate automdl{} or pickmdl{}. This follows regression{}, which may state a constant."""
    if translation.blocks["automdl"]:
        _automdl(translation)
    elif translation.blocks["pickmdl"]:
        _pickmdl(translation, loader)


def _automdl(translation: Translation) -> None:
    translation.set("automatic.rules", "x13")
    check = translation.take("automdl", "checkmu")
    if (check is None or check.choice(YES_OR_NO)) and not translation.values["fixed"]["constant"]:
        translation.set("automatic.start_with_constant", translation.values["constant"] is True)
        translation.set("constant", "auto")
    for name, key in _SWITCHES.items():
        if switch := translation.take("automdl", name):
            translation.set(f"automatic.{key}", switch.choice(YES_OR_NO))
    if most := translation.take("automdl", "maxorder"):
        translation.set("automatic.max_orders", _pair(most, (2, 1)), most)
    # Where both are given, the Census program heeds maxdiff.
    most, stated = (translation.take("automdl", name) for name in ("maxdiff", "diff"))
    if most:
        translation.set("automatic.max_differences", _pair(most), most)
    elif stated:
        translation.set("automatic.differences", _pair(stated), stated)


def _pair(stated: Argument, usual: tuple[int | None, ...] = (None, None)) -> tuple[int, ...]:
    given = stated.numbers()
    values = [old if new is None else new for old, new in zip(usual, given, strict=False)]
    whole = tuple(int(value) for value in values if value is not None and value == int(value))
    if len(given) != 2 or len(whole) != 2:
        raise stated.error("write a regular and a seasonal whole number, such as (2 1)")
    return whole


def _pickmdl(translation: Translation, loader: DataLoader) -> None:
    translation.set("arima", "pick")
    for name, words in (("method", ("first", "best")), ("identify", ("first", "all"))):
        if word := translation.take("pickmdl", name):
            translation.set(f"pick.{name}", word.choice({w: w for w in words}))
    for name, key in _LIMITS.items():
        if limit := translation.take("pickmdl", name):
            translation.set(f"pick.{key}", limit.number(), limit)
    elsewhere = translation.take("estimate", "outofsample")
    if outside := translation.take("pickmdl", "outofsample") or elsewhere:
        translation.set("pick.out_of_sample", outside.choice(YES_OR_NO))
    if file := translation.take("pickmdl", "file"):
        models, fallback = _from_file(file, loader, translation.series.frequency)
        translation.set("pick.models", models, file)
        translation.set("pick.fallback", fallback, file)
    if not _uses_fallback(translation):
        translation.set("pick.fallback", "none")


def _uses_fallback(translation: Translation) -> bool:
    """The Census program uses one only where the spec names an effect for X-11 to leave out."""
    values, blocks = translation.values, translation.blocks
    named = (("x11", "final"), ("x11regression", "variables"))
    own = [each for block, name in named if (each := blocks[block].arguments.get(name))]
    if any(word.startswith(_NEED_A_MODEL) for argument in own for word in argument.words):
        return True
    stated = values | {"trading_day": values["trading_day"] not in (False, "auto")}
    effects = any(stated[key] for key in _EFFECTS) or values["month_length"] != "auto"
    is_named = bool(blocks["regression"]) or "final" in blocks["x11"].arguments
    return is_named and (effects or not values["constant"])


def _from_file(file: Argument, loader: DataLoader, frequency: int) -> tuple[tuple[str, ...], str]:
    written = file.text()
    try:
        return _listed_models(loader.text_of(file), frequency)
    except InputError as error:
        raise InputError(f"line {file.line}: {written}: {error}") from None


def _listed_models(text: str, frequency: int) -> tuple[tuple[str, ...], str]:
    """The models, which X or * parts, and the first that is marked * as the fallback."""
    text, place = re.sub("#.*", "", text).rstrip(), 0
    models: list[str] = []
    marked: list[str] = []
    while place < len(text) and len(models) <= MOST_MODELS:
        rest = text[place:].lstrip()
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        if (found := _LISTED.match(text, place)) is None:
            raise InputError(
                f"line {line}: found {brief(rest.splitlines()[0])}; write a model on each line, "
                "followed by X, or by * for the default: (0 1 1)(0 1 1) X"
            )
        model = " ".join(found[1].split())
        stated = Argument("pickmdl", "model", line, (Item(model, line),), model)
        models.append(_written_orders(stated, frequency))
        marked += models[-1:] * (found[2] == "*")
        place = found.end()
    if not 0 < len(models) <= MOST_MODELS:
        raise InputError(f"list 1 to {MOST_MODELS} models in it, such as (0 1 1)(0 1 1)")
    return tuple(models), next(iter(marked), "none")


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
