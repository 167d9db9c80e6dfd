"""The blocks that leave the model to be chosen: automdl{}, and pickmdl{} with its file."""

import re

from sitegen.core.config.model_choice import MOST_MODELS
from sitegen.core.errors import InputError
from sitegen.inputs.x13.arguments import Argument, Item, brief
from sitegen.inputs.x13.data_blocks import YES_OR_NO, DataLoader
from sitegen.inputs.x13.model_blocks import written_orders
from sitegen.inputs.x13.translation import Translation

_SWITCHES = {"mixed": "mixed", "balanced": "balanced", "acceptdefault": "accept_airline"}
_LIMITS = {
    "fcstlim": "forecast_limit",
    "qlim": "ljung_box_limit",
    "overdiff": "overdifferencing_limit",
}
_EFFECTS = ("trading_day", "easter", "holidays", "regressors", "events", "seasonal_regressors")
_LISTED = re.compile(r"\s*((?:\([^()]*\) ?[0-9]{0,4}\s*)+)([*xX]?)")


def translate_model_choice(translation: Translation, loader: DataLoader) -> None:
    """Translate either block. This follows regression{}, which may state a constant."""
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
    """The Census program uses one only beside a regression{} that is more than a constant."""
    values = translation.values
    effects = any(values[key] for key in _EFFECTS) or values["month_length"] != "auto"
    return bool(translation.blocks["regression"]) and (effects or not values["constant"])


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
        models.append(written_orders(stated, frequency))
        marked += models[-1:] * (found[2] == "*")
        place = found.end()
    if not 0 < len(models) <= MOST_MODELS:
        raise InputError(f"list 1 to {MOST_MODELS} models in it, such as (0 1 1)(0 1 1)")
    return tuple(models), next(iter(marked), "none")
