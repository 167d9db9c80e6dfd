"""The blocks that state the adjustment and its diagnostics."""

from sitegen.inputs.spec.draft import Draft
from sitegen.inputs.spec.model import MODEL_BLOCKS

_MODES = {"mult": "multiplicative", "add": "additive", "logadd": "log-additive"}
_FILTERS = {
    **{f"s{name}": name for name in ("3x1", "3x3", "3x5", "3x9", "3x15")},
    **{"stable": "stable", "msr": "auto", "x11default": "3x5"},
}


def primary_method(draft: Draft) -> str:
    """Refuses, as the Census program does, blocks that exclude or need one another."""
    blocks = draft.blocks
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
        draft.note(blocks["series"].line, text)
    return method


def translate_x11(draft: Draft, has_transform: bool) -> None:
    follows = has_transform and isinstance(draft.values["transform"], str)
    if draft.blocks["x11"] and not follows:
        draft.set("x11.mode", "multiplicative")
    if (mode := draft.take("x11", "mode")) and mode.words == ["pseudoadd"]:
        draft.set("x11.mode", "additive")
        draft.unsupported(mode, "the adjustment is additive")
    elif mode:
        draft.set("x11.mode", mode.choice(_MODES))
    if trend := draft.take("x11", "trendma"):
        draft.set("x11.trend_filter", trend.integer(3, 101), trend)
    if sigma := draft.take("x11", "sigmalim"):
        if len(limits := sigma.numbers()) != 2:
            raise sigma.error("write a lower and an upper limit, such as (1.5 2.5) or (,3.0)")
        usual = draft.values["x11"]["sigma_limits"]
        filled = tuple(old if new is None else new for old, new in zip(usual, limits, strict=True))
        draft.set("x11.sigma_limits", filled, sigma)
    _seasonal_filters(draft)


def _seasonal_filters(draft: Draft) -> None:
    if (stated := draft.take("x11", "seasonalma")) is None:
        return
    filters, frequency = stated.choices(_FILTERS), draft.series.frequency
    if len(filters) not in (1, frequency):
        raise stated.error(f"it lists {len(filters)} filters; write one, or {frequency}")
    draft.set("x11.seasonal_filter", tuple(filters) if len(filters) > 1 else filters[0], stated)
    if "x11default" in stated.words:
        draft.unsupported(stated, "the 3x5 filter is used in every step", "x11default")


def translate_force(draft: Draft) -> None:
    if not (block := draft.blocks["force"]):
        return
    kind, rounding = block.take("type"), block.take("round")
    if kind is None or kind.choice({"none": False, "denton": True, "regress": True}):
        draft.set("force_totals", True)
        instead = "force_totals meets calendar-year totals in its own way, in the column forced"
        draft.unsupported(block, instead)
    if rounding and rounding.words != ["no"]:
        draft.unsupported(rounding)
    block.arguments.clear()


def translate_spans(draft: Draft) -> None:
    """One threshold serves seasonal factors and changes."""
    seasonal, change = (draft.take("slidingspans", name) for name in ("cutseas", "cutchng"))
    if seasonal:
        draft.set("spans.threshold", seasonal.number(), seasonal)
    limits = [stated.number() if stated else 3.0 for stated in (seasonal, change)]
    if (stated := change or seasonal) and limits[0] != limits[1]:
        instead = f"factors and changes are both flagged at {limits[0]:g}%"
        draft.unsupported(stated, instead, "a threshold for one measure alone")
    if length := draft.take("slidingspans", "length"):
        years, rest = divmod(length.integer(1, 480), draft.series.frequency)
        draft.set("spans.years", years, length)
        if rest:
            draft.unsupported(length, f"the spans are {years} whole years long")
