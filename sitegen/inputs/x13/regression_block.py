"""The `regression` block: calendar terms, events and the user's own regressors."""

import re

from sitegen.core.config.centring import REMOVED, level_mean
from sitegen.core.events import Event
from sitegen.core.series import Series
from sitegen.inputs.ids import slug
from sitegen.inputs.x13.arguments import Argument, brief, to_number
from sitegen.inputs.x13.data_blocks import DataLoader
from sitegen.inputs.x13.translation import Translation

# Each variable without a number or a date, as settings.
_PLAIN: dict[str, dict[str, object]] = {
    "const": {"constant": True},
    "td": {"trading_day": True},
    "td1coef": {"trading_day": "one-coefficient"},
    "tdnolpyear": {"trading_day": True},
    "td1nolpyear": {"trading_day": "one-coefficient"},
    "lpyear": {"month_length": "leap-year"},
    "lom": {"month_length": "length"},
    "loq": {"month_length": "length"},
}
_STOCKS = {"tdstock": "stock", "tdstock1coef": "stock-one-coefficient"}
_COMPONENTS = {
    **dict.fromkeys(("user", "ao", "tc", "transitory"), "irregular"),
    **dict.fromkeys(("ls", "rp"), "trend"),
    **dict.fromkeys(("so", "seasonal"), "seasonal"),
    **dict.fromkeys(("td", "tdstock", "lpyear", "lom", "loq", "easter", "holiday"), "calendar"),
    **dict.fromkeys(("holiday2", "holiday3", "holiday4", "holiday5"), "calendar"),
    "constant": "trend",
}
_CENTRES = {"mean": "mean", "seasonal": "season"}
_NUMBERED = re.compile(r"(\w+)\[(-?[0-9]{1,3})\]")
_EVENT = re.compile(r"(aos|lss|ao|ls|tc|so|rp|qi|qd|tl)([0-9][^-]*)(?:-(.+))?")
_RANGED = ("aos", "lss", "rp", "qi", "qd", "tl")
_UNSUPPORTED = re.compile(r"(seasonal|sincos|thank|labor|sceaster|lomstock)\b.*")


def translate_regression(translation: Translation, loader: DataLoader) -> None:
    if listed := translation.take("regression", "variables"):
        for variable in _variables(listed):
            _add(translation, listed, variable)
        if "nolpyear" in listed.written.lower() and translation.values["month_length"] == "auto":
            translation.set("month_length", "none")
    kind = translation.take("series", "type")
    is_stock = kind is not None and kind.choice({"flow": False, "stock": True})
    if tests := translation.take("regression", "aictest"):
        for name in tests.words:
            _test(translation, tests, name, is_stock)
    names = translation.take("regression", "user")
    coefficients = _fixed_coefficients(translation, len(names.items) if names else 0, bool(listed))
    if names:
        _own_regressors(translation, names, loader, coefficients)


def _fixed_coefficients(translation: Translation, count: int, others: bool) -> list[float | None]:
    """The value that `b` fixes for each of the user's regressors, which come last in it."""
    b = translation.take("regression", "b")
    if b is None or not any(word.endswith("f") for word in b.words):
        return [None] * count
    first = len(b.words) - count
    if count and (first < 0 or bool(first) != others):
        raise b.error("write a value for each coefficient of variables, then for each of user")
    if any(word.endswith("f") for word in b.words[:first]):
        translation.unsupported(b, "only the coefficients of user regressors can be fixed")
    own = b.words[first:]
    if any(word.endswith("f") and to_number(word[:-1]) is None for word in own):
        raise b.error("write numbers, with an f after each that is fixed, such as 0.02f")
    return [to_number(word[:-1]) if word.endswith("f") else None for word in own]


def _variables(listed: Argument) -> list[str]:
    """The listed variables, allowing spaces before a bracket or date and around a hyphen."""
    joined = re.sub(r" (?=[\[\d/-])", "", " ".join(filter(None, listed.words)))
    return re.sub(r"\[[^]]*\]", lambda match: match[0].replace(" ", ""), joined).split()


def _add(translation: Translation, listed: Argument, variable: str) -> None:
    name, slash, _ = variable.partition("/")
    if name == "seasonal" and _seasonal_difference(translation):
        instead = "a seasonal difference with its moving average fixed at 1 takes its place"
        translation.unsupported(listed, instead, variable)
    elif _UNSUPPORTED.fullmatch(name):
        translation.unsupported(listed, part=variable)
    elif event := _EVENT.fullmatch(variable):
        translation.set(
            "events", (*translation.values["events"], _event(translation, listed, event)), listed
        )
    else:
        for key, value in _calendar(translation, listed, name).items():
            translation.set(key, value, listed)
        if slash:
            translation.unsupported(listed, f"{name} has one regime for the whole span", variable)


def _calendar(translation: Translation, listed: Argument, name: str) -> dict[str, object]:
    if name in _PLAIN:
        return _PLAIN[name]
    if match := _NUMBERED.fullmatch(name):
        kind, number = match[1], int(match[2])
        if kind in _STOCKS:
            return {"trading_day": _STOCKS[kind], "stock_day": number}
        if kind in ("easter", "easterstock"):
            if translation.values["easter"] or number == 0:
                translation.unsupported(
                    listed, "one window of 1 to 25 days is all that is used", name
                )
                return {}
            return {"easter": number, "easter_stock": kind == "easterstock"}
    raise listed.error(
        f"X-13 has no variable {brief(name)}; write ones such as td, easter[8] and ao2008.dec"
    )


def _seasonal_difference(translation: Translation) -> bool:
    """Replace fixed seasonal effects by their equivalent, a seasonal IMA with θ fixed at 1.

    Returns False unless the spec states a model that has no seasonal part.
    """
    orders = translation.values["arima"]
    if orders == "auto" or not orders.endswith(")(0 0 0)"):
        return False
    translation.set("arima", orders.removesuffix("(0 0 0)") + "(0 1 1)")
    translation.set("fixed.sma", (1.0,))
    return True


def _event(translation: Translation, listed: Argument, match: re.Match[str]) -> str:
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
        return str(Event.parse(written))
    except ValueError as error:
        raise listed.error(f"correct {brief(match[0])}: {error}") from None


def _test(translation: Translation, tests: Argument, name: str, is_stock: bool) -> None:
    """Translate one `aictest` item. Our tests match X-13's for a term not in `variables`."""
    days, easter = translation.values["trading_day"], translation.values["easter"]
    is_flow = not is_stock and not str(days).startswith("stock")
    if name in ("td", "td1coef", "tdnolpyear", "td1nolpyear") and is_flow:
        translation.set("trading_day", "auto")
        if "nolpyear" in name and translation.values["month_length"] == "auto":
            translation.set("month_length", "none")
        if days or name != "td":
            instead = "AICC chooses among no trading day, six coefficients and one"
            translation.unsupported(tests, instead, f"testing one form of {name}")
    elif name in ("easter", "easterstock"):
        translation.set("easter", "auto")
        if easter:
            instead = "AICC chooses among no Easter and windows of 1, 8 and 15 days"
            translation.unsupported(tests, instead, f"testing only {name}[{easter}]")
        else:
            translation.set("easter_stock", is_stock or name == "easterstock")
    else:
        instead = "nothing is tested, and the term is in the model only if the spec lists it"
        translation.unsupported(tests, instead, name)


def _own_regressors(
    translation: Translation, names: Argument, loader: DataLoader, coefficients: list[float | None]
) -> None:
    series, count = translation.series, len(names.items)
    if not count or len(set(names.words)) < count or "" in names.words:
        raise names.error("give each regressor a name of its own")
    components = _user_components(translation, count)
    centring = translation.take("regression", "centeruser")
    centre = centring.choice(_CENTRES) if centring else False
    block = translation.blocks["regression"]
    start, table = loader.table(block, series.frequency, count, usual_start=series.start)
    regressors = []
    for item, values, component, fixed in zip(
        names.items, table.T, components, coefficients, strict=True
    ):
        column = Series(slug(item.text), item.text, start, values, series.file)
        translation.columns.append(column)
        own = {"file": series.file, "column": item.text, "component": component, "centre": centre}
        regressors.append(own if fixed is None else {**own, "coefficient": fixed})
        if not centre and component in REMOVED:
            _note_level(translation, names, column)
    translation.set("regressors", tuple(regressors), names)


def _user_components(translation: Translation, count: int) -> list[str]:
    types = translation.take("regression", "usertype")
    components = types.choices(_COMPONENTS) if types else ["irregular"]
    if types and len(components) not in (1, count):
        raise types.error(f"write one type, or one for each of the {count} regressors")
    if types and "constant" in types.words:
        translation.unsupported(types, "its effect is given to the trend", "constant")
    return (components * count)[:count]


def _note_level(translation: Translation, names: Argument, column: Series) -> None:
    if mean := level_mean(column):
        translation.note(
            names.line,
            f"the regressor {brief(column.name)} has a mean of {mean:.4g}, which moves the level "
            "of the adjusted series, as in X-13; add centeruser = seasonal or mean to regression{}",
        )
