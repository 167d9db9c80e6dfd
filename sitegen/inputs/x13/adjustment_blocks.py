"""The blocks that state the adjustment and its diagnostics."""

from sitegen.inputs.x13.model_blocks import MODEL_BLOCKS
from sitegen.inputs.x13.translation import Translation

_MODES = {
    "mult": "multiplicative",
    "add": "additive",
    "logadd": "log-additive",
    "pseudoadd": "pseudo-additive",
}
_FILTERS = {
    **{f"s{name}": name for name in ("3x1", "3x3", "3x5", "3x9", "3x15")},
    **{"stable": "stable", "msr": "auto", "x11default": "3x5"},
}
# No permanent prior factors are taken out, so a target "adjusted" for them is the same.
_TARGETS: dict[str, bool | str] = {
    **{"original": True, "permprioradj": True},
    **{"calendaradj": "calendar", "both": "calendar"},
}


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


def _seasonal_filters(translation: Translation) -> None:
    if (stated := translation.take("x11", "seasonalma")) is None:
        return
    filters, frequency = stated.choices(_FILTERS), translation.series.frequency
    if len(filters) not in (1, frequency):
        raise stated.error(f"it lists {len(filters)} filters; write one, or {frequency}")
    translation.set(
        "x11.seasonal_filter", tuple(filters) if len(filters) > 1 else filters[0], stated
    )
    if "x11default" in stated.words:
        translation.unsupported(stated, "the 3x5 filter is used in every step", "x11default")


def translate_force(translation: Translation) -> None:
    if not (block := translation.blocks["force"]):
        return
    kind, rounding, target = block.take("type"), block.take("round"), block.take("target")
    if kind is None or kind.choice({"none": False, "denton": True, "regress": True}):
        translation.set("force_totals", target.choice(_TARGETS) if target else True)
        instead = "force_totals meets calendar-year totals in its own way, in the column forced"
        translation.unsupported(block, instead)
    if rounding and rounding.words != ["no"]:
        translation.unsupported(rounding)
    block.arguments.clear()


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
