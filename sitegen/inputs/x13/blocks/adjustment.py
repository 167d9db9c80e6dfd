"""The blocks that state the adjustment and its diagnostics."""

from sitegen.core.period import MONTHLY, Period, season_names
from sitegen.inputs.config.translation import SEASONAL_FILTERS
from sitegen.inputs.x13.blocks.model import MODEL_BLOCKS
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.language.arguments import Argument

_MODES = {
    "mult": "multiplicative",
    "add": "additive",
    "logadd": "log-additive",
    "pseudoadd": "pseudo-additive",
}
_SIGMAS = {"none": False, "signif": "significant", "all": "all", "select": "select"}
_USER_FINALS = {"ao": "ao", "tc": "tc", "ls": "ls", "rp": "ls", "user": "user"}
_MONTHS = "january february march april may june july august september october november december"
_FORCE_METHOD = ("start", "usefcst", "lambda", "rho")
_MONTHLY_RHO = 0.9
_DENTON_YEARS = 5
_SEATS_YEARS = 3  # Of forecasts, which SEATS forces with the data.
_TARGETS: dict[str, bool | str] = {
    **{"original": True, "permprioradj": True},
    **{"calendaradj": "calendar", "both": "calendar"},
}
_TARGETS_WITH_PRIORS = _TARGETS | {"permprioradj": "prior", "calendaradj": "calendar-only"}
_ZERO_START = (
    "do not publish the forced values before the first whole year: under seats{} and type = denton "
    "they are zeros, as in X-13, where this looks like a fault. Use type = regress, or set "
    "force.zero_start = false"
)
_ZERO_FORECASTS = (
    "do not publish the last years' forced values: under {} the forecasts are forced to totals of "
    "zero, as in X-13, where this looks like a fault. Add usefcst = no, or set "
    "force.zero_forecasts = false"
)


def primary_method(translation: Translation) -> str:
    """The method that the spec asks for.

    As in the Census program, blocks that conflict, or that lack a block they need, are errors.
    """
    blocks = translation.blocks
    for rivals in (MODEL_BLOCKS, ("x11", "seats")):
        if len(present := [blocks[name] for name in rivals if blocks[name]]) > 1:
            raise present[1].error(f"cannot stand beside {present[0].name}{{}}; keep one of them")
    has_model = any(blocks[name] for name in MODEL_BLOCKS)
    for name in ("regression", "outlier", "forecast", "seats"):
        if blocks[name] and not has_model:
            raise blocks[name].error("needs a model; add automdl{} or arima{model=(0 1 1)(0 1 1)}")
    if blocks["seats"]:
        translation.set("canonical.extension", "seats")
        if limit := translation.take("seats", "qmax"):
            translation.set("canonical.qmax", limit.number(), limit)
        return "canonical"
    method = "x12" if has_model else "x11"
    if not blocks["x11"]:
        text = f"the spec has neither x11{{}} nor seats{{}}; the series is adjusted by {method}"
        translation.note(blocks["series"].line, text)
    return method


def translate_x11(translation: Translation, has_transform: bool) -> None:
    follows = has_transform and isinstance(translation.values["transform"], str)
    if translation.blocks["x11"] and not follows:
        translation.set("x11.mode", "multiplicative")
    if mode := translation.take("x11", "mode"):
        translation.set("x11.mode", mode.choice(_MODES))
    if trend := translation.take("x11", "trendma"):
        translation.set("x11.trend_filter", trend.integer(3, 101), trend)
    if sigma := translation.take("x11", "sigmalim"):
        if len(limits := sigma.numbers()) != 2:
            raise sigma.error("write a lower and an upper limit, such as (1.5 2.5) or (,3.0)")
        usual = translation.values["x11"]["sigma_limits"]
        filled = tuple(old if new is None else new for old, new in zip(usual, limits, strict=True))
        translation.set("x11.sigma_limits", filled, sigma)
    _seasonal_filters(translation)
    _calendar_sigma(translation)
    _final(translation)


def _seasonal_filters(translation: Translation) -> None:
    if (stated := translation.take("x11", "seasonalma")) is None:
        return
    filters, frequency = stated.choices(SEASONAL_FILTERS), translation.series.frequency
    if len(filters) not in (1, frequency):
        raise stated.error(f"it lists {len(filters)} filters; write one, or {frequency}")
    translation.set(
        "x11.seasonal_filter", tuple(filters) if len(filters) > 1 else filters[0], stated
    )


def _seasons(frequency: int) -> dict[str, int]:
    """The words for each month or quarter, and its number."""
    names = [season_names(frequency), *[_MONTHS.split()] * (frequency == MONTHLY)]
    return {name.lower(): place for each in names for place, name in enumerate(each, 1)}


def _calendar_sigma(translation: Translation) -> None:
    kind, listed = (translation.take("x11", name) for name in ("calendarsigma", "sigmavec"))
    meant = kind.choice(_SIGMAS) if kind else False
    if listed and meant != "select":
        raise listed.error("it needs calendarsigma = select")
    if kind and meant == "select":
        frequency = translation.series.frequency
        # Without a list the Census program puts all months in one group.
        seasons = listed.choices(_seasons(frequency)) if listed else range(1, frequency + 1)
        translation.set("x11.calendar_sigma", tuple(seasons), listed or kind)
    else:
        translation.set("x11.calendar_sigma", meant)


def _final(translation: Translation) -> None:
    if (stated := translation.take("x11", "final")) is None:
        return
    kinds = stated.choices({kind: kind for kind in ("ao", "ls", "tc", "user")})
    if not any(translation.blocks[name] for name in MODEL_BLOCKS):
        return
    # A regressor follows its usertype, where the setting's "user" stands for all of them.
    own = list(zip(translation.values["regressors"], translation.user_types, strict=False))
    named = [_USER_FINALS[kind] in kinds for _, kind in own if kind in _USER_FINALS]
    events = tuple(kind for kind in dict.fromkeys(kinds) if kind != "user")
    translation.set("final", events + ("user",) * (any(named) and all(named)), stated)
    if any(named) and not all(named):
        moved = (
            {**each, "component": "calendar"} if _USER_FINALS.get(kind) in kinds else each
            for each, kind in own
        )
        translation.set("regressors", tuple(moved))


def translate_force(translation: Translation) -> None:
    given = translation.blocks["force"].arguments
    implied = "denton" if given.keys() & {"start", "target"} else "none"
    implied = "regress" if given.keys() & {"lambda", "rho", "mode"} else implied
    stated, target = (translation.take("force", name) for name in ("type", "target"))
    kind = stated.choice({k: k for k in ("none", "denton", "regress")}) if stated else implied
    if kind == "none":
        for name in _FORCE_METHOD:
            translation.take("force", name)
        return
    permanent = any(each["type"] == "permanent" for each in translation.values["prior_factors"])
    targets = _TARGETS_WITH_PRIORS if permanent else _TARGETS
    translation.set("force_totals", target.choice(targets) if target else True)
    _force_method(translation, kind)
    if translation.blocks["seats"]:
        _force_under_seats(translation, kind)
    if target:
        _force_target(translation, target)


def _force_method(translation: Translation, kind: str) -> None:
    start, ahead, power, rho = (translation.take("force", name) for name in _FORCE_METHOD)
    frequency = translation.series.frequency
    translation.set("force.start", start.choice(_seasons(frequency)) if start else 1)
    translation.set("force.forecasts", ahead.choice({"yes": True, "no": False}) if ahead else True)
    translation.set("force.power", power.number() if power and kind == "regress" else 0.0, power)
    if kind == "regress":
        usual = round(_MONTHLY_RHO ** (MONTHLY / frequency), 12)
        translation.set("force.rho", rho.number() if rho else usual, rho)
    else:
        translation.set("force.window", _DENTON_YEARS)


def _force_under_seats(translation: Translation, kind: str) -> None:
    values, series = translation.values, translation.series
    if values["force"]["forecasts"] and values["forecasts"] == "auto":
        translation.set("forecasts", _SEATS_YEARS * series.frequency)
    first = Period.parse(values["span"][0]) if values["span"][0] else series.start
    if kind == "denton" and first.season != values["force"]["start"]:
        translation.set("force.zero_start", True)
        translation.note(translation.blocks["force"].line, _ZERO_START)


def _force_target(translation: Translation, target: Argument) -> None:
    values = translation.values
    if values["force_totals"] in ("calendar", "calendar-only") and values["final"]:
        translation.set("force.keep_final", True)
    extended = values["forecasts"] and any(translation.blocks[name] for name in MODEL_BLOCKS)
    if target.words[0] in ("permprioradj", "both") and values["force"]["forecasts"] and extended:
        translation.set("force.zero_forecasts", True)
        translation.note(target.line, _ZERO_FORECASTS.format(target))


def translate_spans(translation: Translation) -> None:
    """Translate slidingspans{}. One threshold serves both seasonal factors and changes."""
    seasonal, change = (translation.take("slidingspans", name) for name in ("cutseas", "cutchng"))
    if seasonal:
        translation.set("spans.threshold", seasonal.number(), seasonal)
    limits = [stated.number() if stated else 3.0 for stated in (seasonal, change)]
    if (stated := change or seasonal) and limits[0] != limits[1]:
        instead = f"factors and changes are both flagged at {limits[0]:g}%"
        translation.unsupported(stated, instead, "a threshold for one measure alone")
    if length := translation.take("slidingspans", "length"):
        years, rest = divmod(length.integer(1, 480), translation.series.frequency)
        translation.set("spans.years", years, length)
        if rest:
            translation.unsupported(length, f"the spans are {years} whole years long")
