"""results.json: a series' settings, choices and estimates, for other programs."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np
from pydantic import BaseModel

from sitegen.core.arima_orders import Orders
from sitegen.core.config.inheritance import Inheritance
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.settings import INTERNAL
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.version import FORMAT
from sitegen.diagnostics.model import forecasts
from sitegen.diagnostics.model.coefficients import Coefficient, arma_coefficients, term_coefficients
from sitegen.inputs import toml_text, validation
from sitegen.inputs.config.frozen import as_table
from sitegen.publish.plan import catalogue
from sitegen.publish.storage.manifest import sha256
from sitegen.regarima.model import Model
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.summary import Summary

_WRITTEN_AS_TEXT = Period, Orders, Event, date


def to_json(value: object, indent: int | None = None) -> bytes:
    if indent is None:
        return (json.dumps(plain(value), allow_nan=False) + "\n").encode()
    return (_indented(value, "\n", " " * indent) + "\n").encode()


def _indented(value: object, line: str, step: str) -> str:
    """What json.dumps writes for the `plain` value. With an indent, it takes twice as long."""
    if type(value) is str:
        return encode_basestring_ascii(value)
    if type(value) is float:
        return repr(value) if math.isfinite(value) else "null"
    if value is None:
        return "null"
    if type(value) not in (list, dict):
        value = plain(value)
    inner = line + step
    if value and isinstance(value, list):
        items = [_indented(item, inner, step) for item in value]
        return f"[{inner}{f',{inner}'.join(items)}{line}]"
    if value and isinstance(value, dict):
        items = [
            f"{encode_basestring_ascii(str(key))}: {_indented(item, inner, step)}"
            for key, item in value.items()
        ]
        return f"{{{inner}{f',{inner}'.join(items)}{line}}}"
    return json.dumps(value)


def plain(value: object) -> object:
    """Records, arrays and periods as JSON's own types; what is not finite becomes null."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, _WRITTEN_AS_TEXT):
        return str(value)
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, BaseModel | Mapping):
        return plain(dict(value))
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    return value


def results_json(review: Review, summary: Summary) -> bytes:
    return to_json(
        {
            "format": FORMAT,
            "id": review.series.id,
            "name": review.series.name,
            "file": review.series.file,
            "asked": review.job_inputs.stated,
            "settings": _settings(review),
            "calendars": _calendars(review),
            "variants": _variants(review),
            "parts": _parts(review),
            "resolved": (record := frozen_of(review)) and as_table(record),
            "inherited": _inherited(review),
            "summary": summary,
            "methods": {outcome.method: _method(outcome) for outcome in review.outcomes},
        },
        indent=1,
    )


def with_summary(results: bytes, summary: Summary) -> bytes:
    return to_json(json.loads(results) | {"summary": summary}, indent=1)


def _calendars(review: Review) -> dict[str, object]:
    every = review.settings, *(variant.settings for variant in review.job_inputs.variants)
    return {
        calendar.name: calendar.model_dump(by_alias=True, exclude_defaults=True)
        for settings in every
        if (calendar := settings.resolved_calendar)
    }


def _settings(review: Review) -> dict[str, object]:
    settings = review.settings
    general = {key: value for key, value in settings if key not in INTERNAL}
    if calendars := _calendars(review):  # So that other days under one name count as a change.
        general["calendar_days"] = sha256(to_json(calendars))[:8]
    return general | {kind.section: settings.options(kind) for kind in catalogue().options}


def _variants(review: Review) -> dict[str, object]:
    return {variant.name: variant.stated for variant in review.job_inputs.variants}


def _parts(review: Review) -> list[dict[str, object]]:
    parts = review.job_inputs.aggregate.parts if review.job_inputs.aggregate else ()
    return [{"series": part.id, "weight": part.weight, "lag": part.lag} for part in parts]


def _inherited(review: Review) -> dict[str, Inheritance]:
    """Its parts' too, since an archive need not hold their results."""
    whole = ConfiguredSeries(review.series, review.settings, review.job_inputs).with_parts()
    return {each.series.id: own for each in whole if (own := each.job_inputs.inherited)}


def stored_inheritances(results: Mapping[str, Any]) -> dict[str, Inheritance]:
    """What a results.json says was inherited, by id. Raises ValueError where that is damaged."""
    stored = validation.plain(results.get("inherited") or {})
    return {id_: Inheritance.model_validate(own) for id_, own in stored.items()}


def settings_in_words(review: Review) -> dict[str, str]:
    stored: Any = plain([_settings(review), _variants(review), _parts(review)])
    return written_settings(*stored)


def _pairing(published: object) -> str:
    """Without `calendar`, which moves no adjusted value and which earlier sites lack."""
    if isinstance(published, Mapping):
        published = {key: value for key, value in published.items() if key != "calendar"}
    return toml_text.value(published)


def written_settings(
    settings: Mapping[str, object], variants: Mapping[str, object] | None, parts: object
) -> dict[str, str]:
    """Each setting of a results.json as TOML, except the sign-off, which describes results."""
    own = {k: _pairing(v) if k == "published" else v for k, v in settings.items()}
    words = dict(toml_text.dotted({k: v for k, v in own.items() if k != "signoff"}))
    return words | {
        "variants": toml_text.value(variants or {}),
        "parts": toml_text.value(parts or []),
    }


def _method(outcome: Outcome) -> dict[str, object]:
    record: dict[str, object] = {"status": outcome.status, "reason": outcome.reason}
    if outcome.decomposition is not None:
        names = ("mode", "power", "choices", "outliers", "seasonal_ahead", "calendar_ahead")
        record |= {name: getattr(outcome.decomposition, name) for name in names}
        if model := outcome.decomposition.extra(Model):
            record["model"] = _model(model)
    if (found := outcome.assessment) is not None:
        record |= {"grade": found.grade.name, "findings": found.grade.findings}
        record["diagnostics"] = found.numbers
    return record


def _model(model: Model) -> dict[str, object]:
    fit = model.fit
    likelihood = {"log_likelihood": fit.log_likelihood, "aicc": fit.aicc, "bic": fit.bic}
    return {
        "orders": fit.spec.orders,
        "power": model.power,
        "span": (fit.sample.start, fit.sample.end),
        "converged": fit.converged,
        "exact": fit.exact,
        "coefficients": [
            {"factor": found.name, "lag": found.lag, **_estimate(found)}
            for found in arma_coefficients(fit)
        ],
        "regression": [
            {"term": term.label, "name": found.name, "component": term.component} | _estimate(found)
            for term in fit.spec.terms
            for found in term_coefficients(fit, term)
        ],
        "prior_factors": [term.label for term in fit.spec.priors],
        "variance": 0.0 if fit.exact else fit.variance,
        # An exact fit's likelihood has no bound.
        **(dict.fromkeys(likelihood) if fit.exact else likelihood),
        "interval_level": forecasts.LEVEL,
        "forecasts": _predicted(forecasts.forecasts(model)),
        "backcasts": _predicted(forecasts.backcasts(model)),
        "gaps": _predicted(forecasts.gaps(model)),
    }


def _estimate(found: Coefficient) -> dict[str, object]:
    value = None if found.status == "unknown" else found.value
    return {"value": value, "standard_error": found.error, "status": found.status}


def _predicted(found: forecasts.Predictions) -> list[dict[str, object]]:
    rows = zip(found.periods, found.values, *found.bounds(), strict=True)
    return [dict(zip(("period", "value", "lower", "upper"), row, strict=True)) for row in rows]
