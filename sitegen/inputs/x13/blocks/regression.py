"""The `regression` block: its variables, fixed values, tests and the user's own regressors."""

from itertools import combinations, islice

from sitegen.core.config.centring import REMOVED, level_mean
from sitegen.core.config.model_settings import FIXED_EFFECTS
from sitegen.core.series import Series
from sitegen.inputs.ids import slug
from sitegen.inputs.x13.blocks.regression_variables import (
    FORMS,
    STOCKS,
    SpecVariable,
    Values,
    add_variables,
    read_variables,
)
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.data.loader import DataLoader
from sitegen.inputs.x13.language.arguments import Argument, brief, to_number

_COMPONENTS = {
    **dict.fromkeys(("user", "ao", "tc"), "irregular"),
    **dict.fromkeys(("ls", "rp"), "trend"),
    **dict.fromkeys(("so", "seasonal"), "seasonal"),
    **dict.fromkeys(("td", "tdstock", "lpyear", "lom", "loq", "easter", "holiday"), "calendar"),
    **dict.fromkeys(("holiday2", "holiday3", "holiday4", "holiday5"), "calendar"),
    **dict.fromkeys(("constant", "transitory"), "none"),
}
_CENTRES = {"mean": "mean", "seasonal": "season"}
_TESTS = {
    **{name: key for name, (key, _) in FORMS.items() if key in ("trading_day", "month_length")},
    **dict.fromkeys(STOCKS, "trading_day"),
    **dict.fromkeys(("easter", "easterstock"), "easter"),
    "user": "regressors",
}
_MARGINS = ("trading_day", "month_length", "easter", "regressors")  # The order of aicdiff.
_LENGTH_GOES = (
    "the test of trading day takes lpyear, lom and loq out of the model, as in X-13; "
    "add that variable to aictest to have it tested instead"
)
_FIXED_GOES = "X-13's test of trading day can lose the regressors that b fixes; sitegen keeps them"
_SEASONAL_STAYS = (
    "X-13's test of user regressors never removes those of usertype=seasonal, and beside "
    "centeruser or other types its figures differ from sitegen's; take user out of aictest"
)
_TESTED_IS_FREE = (
    "{} is tested, so b does not fix it; X-13 frees it too, but the fixed values upset its test, "
    "so the two agree only without them"
)
_LAST_WINDOW = (
    "X-13 keeps the last Easter window listed when its test prefers a longer one, and sitegen "
    "keeps the preferred one; list the longest last, and the two agree"
)
_WRONG_COLUMN = (
    "when b fixes a user regressor that follows a free one of another type, X-13 fits the model "
    "with the wrong column, and sitegen does not; list the fixed ones first, and the two agree"
)
_TWICE = (
    "under seats{} the effect of usertype=seasonal is taken out twice, as in X-13, where this "
    "looks like a fault; use usertype=so, or set canonical.taken_twice = []"
)
_FIXED_TWICE = (
    "beside user regressors, X-13's seats{} can take out the effect of seasonal or sincos twice, "
    "or not at all; sitegen takes it out once"
)
_LEAP_YEAR_STAYS = (
    "under function=auto, automdl{} and seats{} X-13 can leave the leap year's effect in, and "
    "sitegen takes it out; state function, and the two agree"
)
_TRANSITORY = (
    "under automdl{} X-13 loses the values of a regressor with usertype=transitory, and sitegen "
    "does not; state the model with arima{}, and the two agree"
)
_PRIORS_UPSET = (
    "if its test drops the listed trading day, X-13 takes the prior factors out twice under "
    "seats{} or automdl{}, and sitegen once; take td out of variables, and the two agree"
)
_CYCLES_GO = (
    "if its test drops the user regressors, X-13 can lose the effect of sincos too, and sitegen "
    "keeps it; take user out of aictest, and the two agree"
)
_USER_COMES_BACK = (
    "if its test drops the user regressors and pickmdl{} then takes a later model, X-13 brings "
    "them back with wrong values, and sitegen does not; take user out of aictest, and the two agree"
)


def translate_regression(translation: Translation, loader: DataLoader) -> None:
    listed, names = (translation.take("regression", key) for key in ("variables", "user"))
    variables = read_variables(translation, listed) if listed else []
    *fixed, own = _fixed_values(translation, variables, len(names.items) if names else 0)
    if listed:
        add_variables(translation, listed, list(zip(variables, fixed, strict=True)))
        _no_leap_year(translation, listed)
        if translation.values["transform"] == "auto":
            _after_test_for_logs(translation, listed)
    types = _user_types(translation, own) if own else []
    if names:
        _own_regressors(translation, names, loader, types, own)
    kind = translation.take("series", "type")
    is_stock = kind is not None and kind.choice({"flow": False, "stock": True})
    if tests := translation.take("regression", "aictest"):
        _tests(translation, tests, is_stock, types)
    if margin := translation.take("regression", "aicdiff"):
        _margins(translation, margin)


def _after_test_for_logs(translation: Translation, listed: Argument) -> None:
    values, blocks = translation.values, translation.blocks
    if _has_leap_regime(translation):
        _one_leap_regime(translation)
    has_leap_year = (
        values["trading_day"] in (True, "one-coefficient") and values["month_length"] == "auto"
    )
    if has_leap_year and blocks["seats"] and blocks["automdl"]:
        translation.note(listed.line, _LEAP_YEAR_STAYS)


def _no_leap_year(translation: Translation, listed: Argument) -> None:
    if "nolpyear" in listed.written.lower() and translation.values["month_length"] == "auto":
        translation.set("month_length", "none")


def _fixed_values(
    translation: Translation, variables: list[SpecVariable], own: int
) -> list[Values]:
    """The values of `b` for each variable, and last those for the user's regressors."""
    b = translation.take("regression", "b")
    if b is None or not any(word.endswith("f") for word in b.words):
        return [*(() for _ in variables), ("free",) * own]
    values = [to_number(word[:-1]) if word.endswith("f") else "free" for word in b.words]
    if None in values:
        raise b.error("write numbers, with an f after each that is fixed, such as 0.02f")
    leap_year = translation.values["transform"] == "none"
    widths = [*(each.width(translation.series.frequency, leap_year) for each in variables), own]
    if len(values) != sum(widths):
        raise b.error(
            f"write a value for each coefficient of variables, then for each of user: {sum(widths)}"
        )
    left = (value for value in values if value is not None)
    return [tuple(islice(left, width)) for width in widths]


def _tests(translation: Translation, tests: Argument, is_stock: bool, types: list[str]) -> None:
    # As in X-13, an unlisted effect that the user's own regressors stand for is tested in them.
    unlisted = {key for key in _MARGINS[:2] if translation.values[key] in (False, "auto", "none")}
    own = {_TESTS.get(kind) for kind in types} & unlisted
    effects = ["regressors" if effect in own else effect for effect in tests.choices(_TESTS)]
    for name, effect in zip(tests.words, effects, strict=True):
        stated = translation.values[effect] not in (False, (), "auto", "none")
        if effect == "easter" and not stated:
            translation.set("easter", "auto")
            translation.set("easter_stock", is_stock or name == "easterstock")
        elif effect == "trading_day" and not stated:
            _unlisted_days(translation, name, is_stock)
        elif name == "tdstock" and effect == "trading_day":
            translation.append("aicc_tests", "trading_day_form")
        else:
            if effect == "month_length" and not stated:
                translation.set(*FORMS[name])
            # X-13's test of user regressors never removes seasonal ones.
            if name != "user" or set(types) != {"seasonal"}:
                translation.append("aicc_tests", effect)
    centred = any(regressor["centre"] for regressor in translation.values["regressors"])
    if "user" in tests.words and "seasonal" in types and (centred or len(set(types)) > 1):
        translation.note(tests.line, _SEASONAL_STAYS)
    if "user" in tests.words and types and translation.blocks["pickmdl"]:
        translation.note(tests.line, _USER_COMES_BACK)
    if (
        "user" in tests.words
        and types
        and isinstance(translation.values["seasonal_regressors"], tuple)
    ):
        translation.note(tests.line, _CYCLES_GO)
    _side_effects(translation, tests, effects)
    _no_leap_year(translation, tests)


def _side_effects(translation: Translation, tests: Argument, effects: list[str]) -> None:
    """What X-13's tests do to the rest of the model."""
    values = translation.values
    for effect in effects:
        if values["fixed"].get(effect):
            translation.set(f"fixed.{effect}", ())
            translation.note(tests.line, _TESTED_IS_FREE.format(effect))
    windows = values["easter"] if isinstance(values["easter"], tuple) else ()
    if "easter" in effects and windows and windows[-1] < max(windows):
        translation.note(tests.line, _LAST_WINDOW)
    if "trading_day" in effects:
        _side_effects_of_days(translation, tests, effects)


def _side_effects_of_days(translation: Translation, tests: Argument, effects: list[str]) -> None:
    values = translation.values
    if _has_leap_regime(translation) and values["transform"] == "none":
        _one_leap_regime(translation)
    blocks, listed = translation.blocks, "trading_day" in values["aicc_tests"]
    has_priors = blocks["transform"].arguments.keys() & {"data", "file"}
    if listed and has_priors and (blocks["seats"] or blocks["automdl"]):
        translation.note(tests.line, _PRIORS_UPSET)
    if values["month_length"] in ("leap-year", "length") and "month_length" not in effects:
        translation.set("month_length", "none")
        translation.note(tests.line, _LENGTH_GOES)
    fixed = any(values["fixed"][name] for name in (*FIXED_EFFECTS, "events"))
    own = (*values["regressors"], *values["holidays"])
    if fixed or any("coefficient" in each or each.get("fixed") for each in own):
        translation.note(tests.line, _FIXED_GOES)


def _has_leap_regime(translation: Translation) -> bool:
    values = translation.values
    in_regimes = any(regime["effect"] == "trading_day" for regime in values["regimes"])
    has_leap_year = values["month_length"] == "auto" and "stock" not in str(values["trading_day"])
    return in_regimes and has_leap_year


def _one_leap_regime(translation: Translation) -> None:
    """X-13 loses the leap year's change where it tests the transform or the trading day."""
    regimes = translation.values["regimes"]
    own = (each | {"leap_year": each["only"] or bool(each["fixed"])} for each in regimes)
    translation.set("regimes", tuple(own))


def _unlisted_days(translation: Translation, name: str, is_stock: bool) -> None:
    """A test of six coefficients that `variables` does not list also tries one coefficient."""
    if name in ("td", "tdnolpyear") and not is_stock:
        translation.set("trading_day", "auto")
    elif name in ("td", "tdnolpyear", "tdstock"):
        translation.set("trading_day", "stock")
        translation.append("aicc_tests", "trading_day_form")
    else:
        translation.set("trading_day", STOCKS.get(name, "one-coefficient"))
        translation.append("aicc_tests", "trading_day")


def _margins(translation: Translation, margin: Argument) -> None:
    values = margin.numbers()
    if not 1 <= len(values) <= len(_MARGINS):
        raise margin.error("write one number, or one each for td, lom, easter and user")
    table = {key: value or 0.0 for key, value in zip(_MARGINS, values, strict=False)}
    whole = dict.fromkeys((*_MARGINS, "holidays"), 0.0) | table
    translation.set("aicc_margin", (values[0] or 0.0) if len(values) == 1 else whole, margin)


def _own_regressors(
    translation: Translation,
    names: Argument,
    loader: DataLoader,
    types: list[str],
    coefficients: Values,
) -> None:
    series, count = translation.series, len(names.items)
    if not count or len(set(names.words)) < count or "" in names.words:
        raise names.error("give each regressor a name of its own")
    components, translation.user_types = [_COMPONENTS[kind] for kind in types], types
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
        regressors.append(own if fixed == "free" else {**own, "coefficient": fixed})
        if not centre and component in REMOVED:
            _note_level(translation, names, column)
    translation.set("regressors", tuple(regressors), names)
    twice = [item.text for item, kind in zip(names.items, types, strict=True) if kind == "seasonal"]
    if twice and translation.blocks["seats"]:
        translation.set("canonical.taken_twice", tuple(twice))
        translation.note(names.line, _TWICE)
    if translation.blocks["seats"] and translation.values["seasonal_regressors"]:
        translation.note(names.line, _FIXED_TWICE)


def _user_types(translation: Translation, fixed: Values) -> list[str]:
    """The type of each of the user's regressors, with notes where X-13 mistreats it."""
    count, stated = len(fixed), translation.take("regression", "usertype")
    if stated is None:
        return ["user"] * count
    if len(stated.choices(_COMPONENTS)) not in (1, count):
        raise stated.error(f"write one type, or one for each of the {count} regressors")
    types = (stated.words * count)[:count]
    pairs = combinations(zip(types, fixed, strict=True), 2)
    if any(a != b and first == "free" != second for (a, first), (b, second) in pairs):
        translation.note(stated.line, _WRONG_COLUMN)
    if "transitory" in types and translation.blocks["automdl"]:
        translation.note(stated.line, _TRANSITORY)
    return types


def _note_level(translation: Translation, names: Argument, column: Series) -> None:
    if mean := level_mean(column):
        translation.note(
            names.line,
            f"the regressor {brief(column.name)} has a mean of {mean:.4g}, which moves the level "
            "of the adjusted series, as in X-13; add centeruser = seasonal or mean to regression{}",
        )
