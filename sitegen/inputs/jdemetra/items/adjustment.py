"""The items that state the decomposition and its benchmarking."""

from sitegen.inputs.config.translation import SEASONAL_FILTERS
from sitegen.inputs.jdemetra.items.translation import SpecificationTranslation

_MODES = {
    **{"undefined": "auto", "multiplicative": "multiplicative", "additive": "additive"},
    **{"logadditive": "log-additive", "pseudoadditive": "pseudo-additive"},
}
_CALENDAR_SIGMA = {"none": False, "all": "all", "signif": "significant", "select": "select"}
_TARGETS: dict[str, bool | str] = {"original": True, "calendaradjusted": "calendar"}


def primary_method(translation: SpecificationTranslation) -> str:
    if translation.spec.is_tramo:
        return "canonical"
    return "x11" if translation.spec.take("basic.preprocessing", bool) is False else "x12"


def translate_x11(translation: SpecificationTranslation, has_model: bool) -> None:
    spec = translation.spec
    _mode(translation, has_model)
    if length := spec.take("x11.trendma", int):
        translation.set("x11.trend_filter", length)
    lower, upper = spec.take("x11.lsigma", float), spec.take("x11.usigma", float)
    translation.set("x11.sigma_limits", (lower or 1.5, upper or 2.5))
    for name, key in (("fcasts", "forecasts"), ("bcasts", "backcasts")):
        if (count := spec.take(f"x11.{name}", int)) is not None and has_model:
            # A negative number counts years.
            translation.set(key, count if count >= 0 else -count * translation.series.frequency)
    _seasonal_filters(translation)
    sigma, groups = (
        spec.choice("x11.calendarsigma", _CALENDAR_SIGMA, False),
        spec.words("x11.sigmavec"),
    )
    first = tuple(place for place, name in enumerate(groups, 1) if name.lower() == "group1")
    if sigma:
        every = tuple(range(1, translation.series.frequency + 1))
        translation.set("x11.calendar_sigma", (first or every) if sigma == "select" else sigma)


def _mode(translation: SpecificationTranslation, has_model: bool) -> None:
    """Beside a model, the transform decides between additive and multiplicative."""
    mode = translation.spec.choice("x11.mode", _MODES, "auto")
    if not has_model:
        translation.set("x11.mode", "multiplicative" if mode == "auto" else mode)
    elif mode == "pseudo-additive" or (mode, translation.values["transform"]) == (
        "log-additive",
        "log",
    ):
        translation.set("x11.mode", mode)


def _seasonal_filters(translation: SpecificationTranslation) -> None:
    words = translation.spec.words("x11.seasonalma")
    filters = tuple(SEASONAL_FILTERS.get(word.lower(), "") for word in words)
    if "" in filters or len(filters) not in (0, 1, translation.series.frequency):
        translation.unsupported("x11.seasonalma", words, "the filter is chosen automatically")
    elif filters:
        translation.set("x11.seasonal_filter", filters if len(set(filters)) > 1 else filters[0])


def translate_benchmarking(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    if not spec.take("benchmarking.enabled", bool):
        spec.drop("benchmarking")
        return
    translation.set("force_totals", spec.choice("benchmarking.target", _TARGETS, True))
    for name, key in (("rho", "rho"), ("lambda", "power")):
        value = spec.take(f"benchmarking.{name}", float)
        translation.set(f"force.{key}", 1.0 if value is None else value)
    translation.set("force.forecasts", bool(spec.take("benchmarking.forecast", bool)))
