"""The items that state the transform, the ARIMA model and the outlier search."""

from sitegen.inputs.jdemetra.items.translation import SpecificationTranslation
from sitegen.inputs.jdemetra.saved.values import SavedParameter

_FUNCTIONS = {"none": "none", "log": "log", "auto": "auto"}
_FACTORS = {"ar": "phi", "sar": "bphi", "ma": "theta", "sma": "btheta"}
_AUTOMDL = {"acceptdefault": "accept_airline", "mixed": "mixed", "balanced": "balanced"}
_SEARCHED = ("ao", "ls", "tc")


def translate_transform(translation: SpecificationTranslation) -> None:
    translation.set("transform", translation.spec.choice("transform.function", _FUNCTIONS, "none"))


def translate_model(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    translation.set("forecast_from", "span")
    if spec.take("automdl.enabled", bool) is False or not spec.has("automdl"):
        spec.drop("automdl")
        _mean(translation)
        _arima(translation)
        return
    spec.drop("arima")
    spec.parameters("regression.mu")
    translation.set("constant", "auto")
    translation.set("automatic.rules", "sitegen" if spec.is_tramo else "x13")
    for name, key in _AUTOMDL.items():
        if (value := spec.take(f"automdl.{name}", bool)) is not None:
            translation.set(f"automatic.{key}", value)


def _mean(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    saved = spec.parameters("arima.mu") or spec.parameters("regression.mu")
    # TRAMO's default model, the airline, has a mean.
    by_default = spec.is_tramo and not spec.has("arima")
    translation.set("constant", bool(spec.take("arima.mean", bool) or saved or by_default))
    translation.set("fixed.constant", translation.held(saved))


def _arima(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    saved = {key: spec.parameters(f"arima.{name}") for key, name in _FACTORS.items()}
    if not spec.has("arima"):
        saved |= dict.fromkeys(("ma", "sma"), (SavedParameter(),))
    d, seasonal_d = (1 if (n := spec.take(f"arima.{k}", int)) is None else n for k in ("d", "bd"))
    p, seasonal_p, q, seasonal_q = map(len, saved.values())
    translation.set("arima", f"({p} {d} {q})({seasonal_p} {seasonal_d} {seasonal_q})")
    for key, parameters in saved.items():
        # JDemetra+ writes 1 + θB where Box and Jenkins write 1 - θB, and likewise for φ.
        held = translation.held(parameters)
        translation.set(f"fixed.{key}", tuple(v if isinstance(v, str) else -v for v in held))
    values = [each.value for parameters in saved.values() for each in parameters]
    if len(initial := tuple(round(-value, 6) for value in values if value is not None)) == len(
        values
    ):
        translation.set("initial", initial)


def translate_outliers(translation: SpecificationTranslation) -> None:
    """X13 lists each type with its critical value, and TRAMO has one for all. Zero is automatic."""
    spec = translation.spec
    limits = {kind.lower(): 0.0 for kind in spec.words("outlier.types")}
    for kind in (*_SEARCHED, "so"):
        if (limit := spec.take(f"outlier.{kind}", float)) is not None:
            limits[kind] = limit
    if not limits:
        spec.drop("outlier")
    for kind in sorted(limits.keys() - set(_SEARCHED)):
        translation.unsupported("outlier.types", kind.upper(), "that type is not searched for")
    common = spec.take("outlier.defcv", float) or spec.take("outlier.va", float) or "auto"
    used = {kind: limits[kind] or common for kind in _SEARCHED if kind in limits}
    translation.set("outliers", tuple(used) or False)
    if used:
        is_common = len(set(used.values())) == 1
        translation.set("critical_value", next(iter(used.values())) if is_common else used)


def note_choices(translation: SpecificationTranslation) -> None:
    """Say what is still to be chosen, since another procedure may choose otherwise."""
    values = translation.values
    open_choices = {
        "the transform": values["transform"] == "auto",
        "the ARIMA model": values["arima"] == "auto",
        "the calendar effects": values["aicc_tests"] or values["easter"] == "auto",
        "the outliers": values["outliers"],
    }
    if names := [name for name, is_open in open_choices.items() if is_open]:
        listed = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
        whose = "TRAMO's" if translation.spec.is_tramo else "JDemetra+'s, nor TRAMO's"
        translation.notices.append(
            f"the specification leaves {listed} to be chosen; sitegen's procedure follows X-13's "
            f"and is not {whose}, so JDemetra+ may choose otherwise"
        )
