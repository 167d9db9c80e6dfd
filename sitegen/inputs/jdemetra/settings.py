"""Translate a whole specification, and report the items that are left over."""

import re

from sitegen.inputs.jdemetra.items import adjustment, calendar_effects, model, variables
from sitegen.inputs.jdemetra.items.spans import translate_spans
from sitegen.inputs.jdemetra.items.translation import SpecificationTranslation

# These change no number, or only the search for the likelihood's maximum.
_HARMLESS = re.compile(
    r"(basic|transform)\.preliminary_?check|transform\.units|estimate\.tol|arima\.period"
    r"|outlier\.(maxiter|lsrun)|regression\.coefficients\..*|.*\.(autopval.?|pftd)"
    r"|seats\.(method|prediction.*|[fb]casts|nfcasts|nbcasts)",
    re.IGNORECASE,
)
# Values that ask for what is done anyway.
_AS_DONE = {
    **{"transform.aicdiff": -2, "transform.fct": 0.95, "transform.outliers": False},
    **{"estimate.eml": True, "estimate.ubp": 0.96, "basic.preprocessing": True},
    **{"outlier.method": "AddOne", "outlier.tcrate": 0.7, "outlier.deltatc": 0.7},
    **{"outlier.eml": False, "x11.seasonal": True, "x11.excludeforecast": False},
    **{"x11.bias": "Legacy", "benchmarking.bias": "None"},
    **{"seats.epsphi": 2, "seats.rmod": 0.5, "seats.xl": 0.95, "seats.approximation": "Legacy"},
}


def translate(translation: SpecificationTranslation) -> str:
    """Fill in the settings, and return the method that the specification asks for."""
    method, spec = adjustment.primary_method(translation), translation.spec
    if method == "x11":
        spec.drop("estimate", "outlier", "arima", "automdl", "regression")
    translation.set("calendar", "")
    translate_spans(translation)
    model.translate_transform(translation)
    if method != "canonical":
        adjustment.translate_x11(translation, has_model=method == "x12")
    if method != "x11":
        _translate_model(translation)
    adjustment.translate_benchmarking(translation)
    for key, value in spec.items.items():
        if not _HARMLESS.fullmatch(key) and _AS_DONE.get(key) != value:
            translation.unsupported(key, value)
    return method


def _translate_model(translation: SpecificationTranslation) -> None:
    model.translate_model(translation)
    model.translate_outliers(translation)
    calendar_effects.translate_trading_days(translation)
    calendar_effects.translate_easter(translation)
    variables.translate_events(translation)
    variables.translate_variables(translation)
    translation.set("aicc_margin", translation.spec.take("regression.aicdiff", float) or 0.0)
    model.note_choices(translation)
