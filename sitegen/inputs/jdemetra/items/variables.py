"""The items that state outliers, ramps, intervention variables and the user's own variables."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.events import Event
from sitegen.core.period import MONTHLY
from sitegen.inputs.jdemetra.items.translation import MARGIN, SpecificationTranslation
from sitegen.inputs.jdemetra.saved.values import SAVE_AGAIN, day, period_of, quoted

Held = Sequence[float | str]

_RATE = 0.7
_MOST_LAGS = 60
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_COMPONENTS = {
    **{"undefined": "none", "trend": "trend", "seasonal": "seasonal", "irregular": "irregular"},
    **{"calendareffect": "calendar", "calendar": "calendar"},
}
# Components that sitegen lacks, with those that give the same adjusted series.
_NEAREST = {"series": "seasonal", "seasonallyadjusted": "irregular"}


def translate_events(translation: SpecificationTranslation) -> None:
    """Version 2 lists outliers and ramps as words, and version 3 has a block for each."""
    spec = translation.spec
    for word in spec.words("regression.outliers"):
        kind, when = word.partition(".")[0], _dates(word, 1)[0]
        names = f"{kind} ({when})", word, word.replace(".", "@")
        _outlier(translation, kind, when, None, translation.coefficients("", *names))
    for block in spec.numbered(r"regression\.outlier"):
        kind, position = (spec.take(f"{block}.{key}", str) or "" for key in ("type", "pos"))
        when = _dates(position, 1)[0]
        held = translation.coefficients(f"{block}.coef")
        _outlier(translation, kind, when, spec.take(f"{block}.rate", float), held)
        spec.drop(block)
    for word in spec.words("regression.ramps"):
        first, last = _dates(word, 2)
        held = translation.coefficients("", word.replace(".", "$"), word.replace(".", "@"))
        # Version 2's dates are those of the slope itself.
        _ramp(translation, first - timedelta(1), last + timedelta(1), held)
    for block in spec.numbered(r"regression\.ramp"):
        text = " ".join(
            w for key in ("start", "end", "range") for w in spec.words(f"{block}.{key}")
        )
        first, last = _dates(text, 2)
        _ramp(translation, first, last, translation.coefficients(f"{block}.coef"))
        spec.drop(block)


def _dates(text: str, count: int) -> list[date]:
    found = [day(each) for each in _DATE.findall(text)]
    if len(found) != count or not all(1000 <= each.year <= 3000 for each in found):
        raise InputError(f"the dates of {quoted(text)} cannot be read; {SAVE_AGAIN}")
    return found


def _event(translation: SpecificationTranslation, event: Event, held: Held) -> None:
    translation.append("events", str(event))
    if held:
        translation.append("fixed.events", {"event": str(event), "size": held[0]})


def _outlier(
    translation: SpecificationTranslation, kind: str, when: date, rate: float | None, held: Held
) -> None:
    frequency = translation.series.frequency
    period, usual = period_of(when, frequency), _RATE ** (MONTHLY // frequency)
    # TRAMO's temporary change fades by 0.7 a period, and X-13's by 0.7 a month.
    rate = rate or (_RATE if translation.spec.is_tramo else usual)
    if kind.upper() not in ("AO", "LS", "TC", "SO"):
        translation.unsupported("regression.outliers", f"{kind} {period}")
    elif kind.upper() == "TC" and abs(rate - usual) > 1e-9:
        name = f"Temporary change {period}, fading by {rate:g}"
        _filtered(translation, name, [(when, when)], (rate, 0.0), "irregular", held)
    else:
        _event(translation, Event.at(kind.upper(), period), held)


def _ramp(translation: SpecificationTranslation, first: date, last: date, held: Held) -> None:
    start, end = (period_of(when, translation.series.frequency) for when in (first, last))
    if start < end:
        _event(translation, Event(start, "RP", end), held)
    else:
        translation.unsupported("regression.ramps", f"{first} to {last}", "it has no slope")


def translate_variables(translation: SpecificationTranslation) -> None:
    spec = translation.spec
    for block in spec.numbered(r"regression\.(user|intervention)"):
        if f"{block}.sequences" in spec.items:
            _intervention(translation, block)
        else:
            _user_variable(translation, block)
        spec.items.pop(f"{block}.name", None)


def _component(translation: SpecificationTranslation, block: str, default: str) -> str:
    spec = translation.spec
    effect = spec.take(f"{block}.effect", str) or ""
    for key in [key for key in spec.items if key.startswith(f"{block}.attribute")]:
        name, *words = spec.words(key) or ("",)
        effect = words[0] if name == "regeffect" and words else effect
    if effect and effect.lower() not in _COMPONENTS:
        default = _NEAREST.get(effect.lower(), default)
        translation.unsupported(f"{block}.effect", effect, f'its component is "{default}"')
    return _COMPONENTS.get(effect.lower(), default)


def _intervention(translation: SpecificationTranslation, block: str) -> None:
    spec = translation.spec
    runs = [(a, b) for a, b in (_dates(word, 2) for word in spec.words(f"{block}.sequences"))]
    rates = spec.take(f"{block}.delta", float) or 0.0, spec.take(f"{block}.deltas", float) or 0.0
    # Version 2 names the coefficient by the runs, and by the rates in the user's number format.
    opening = "I:{" + ";".join(f"{first}${last}" for first, last in runs) + "}"
    names = [key.split(".", 2)[2] for key in spec.items if f"coefficients.{opening}" in key]
    held = translation.coefficients(f"{block}.coef", *names[:1])
    frequency = translation.series.frequency
    periods = ", ".join(f"{period_of(a, frequency)} to {period_of(b, frequency)}" for a, b in runs)
    details = (
        f", {key} {rate:g}" for key, rate in zip(("δ", "seasonal δ"), rates, strict=True) if rate
    )
    component = _component(translation, block, _intervention_component(runs, *rates))
    _filtered(
        translation, f"Intervention {periods}{''.join(details)}", runs, rates, component, held
    )


def _intervention_component(runs: list[tuple[date, date]], rate: float, seasonal: float) -> str:
    """Where version 2 puts the effect."""
    is_long = any((last - first).days >= 365 for first, last in runs)
    if seasonal > 0:
        return "none" if rate > 0 or is_long else "seasonal"
    return "trend" if is_long or rate > 0.8 else "irregular"


def _filtered(
    translation: SpecificationTranslation,
    name: str,
    runs: list[tuple[date, date]],
    rates: tuple[float, float],
    component: str,
    held: Held,
) -> None:
    """Add a regressor of ones in the runs, divided by (1 - δB)(1 - δₛBˢ)."""
    if not all(abs(rate) <= 1 for rate in rates):
        raise InputError(f"{name} grows without bound; give it rates from -1 to 1")
    line, year = translation.timeline(), translation.series.frequency
    start = min([line.start, *(period_of(first, year) for first, _ in runs)])
    values = np.zeros(line.end - start + 1)
    for first, last in runs:
        values[period_of(first, year) - start : max(period_of(last, year) - start + 1, 0)] += 1
    for rate, lag in zip(rates, (1, year), strict=True):
        for place in range(lag, len(values) if rate else 0):
            values[place] += rate * values[place - lag]
    translation.add_regressor(name, line.start, values[line.start - start :], component, held)


def _user_variable(translation: SpecificationTranslation, block: str) -> None:
    spec = translation.spec
    name = spec.take(f"{block}.id", str) or spec.take(f"{block}.name", str) or ""
    lag = spec.take(f"{block}.lag", int) or 0
    first, last = (spec.take(f"{block}.{key}", int) or lag for key in ("firstlag", "lastlag"))
    if not -_MOST_LAGS <= first <= last <= _MOST_LAGS:
        raise InputError(
            f"{quoted(name)} has lags from {first} to {last}; keep within {_MOST_LAGS}"
        )
    held = translation.coefficients(f"{block}.coef", name.replace(".", "@"))
    component = _component(translation, block, "none")
    for place, lag in enumerate(range(first, last + 1)):
        add_variable(translation, name, lag, component, held[place : place + 1])


def variable_names(translation: SpecificationTranslation, key: str) -> list[str]:
    """The variables of a list. It is saved with spaces between names, which may hold spaces too."""
    names: list[str] = []
    for word in translation.spec.words(key):
        word = word.removeprefix("td|")
        if names and (names[-1] not in translation.workspace.variables or "." not in word):
            word = f"{names.pop()} {word}"
        names.append(word)
    return names


def add_variable(
    translation: SpecificationTranslation, name: str, lag: int, component: str, held: Held
) -> None:
    try:
        saved = translation.workspace.variable(name)
    except InputError as error:
        raise InputError(f"its variable {quoted(name)}: {error}") from None
    if saved is None or saved.frequency != translation.series.frequency:
        found = "has no values in the workspace" if saved is None else "has another frequency"
        raise InputError(f"its variable {quoted(name)} {found}; mend it in JDemetra+, and save")
    part, values = translation.within("span"), translation.values
    ahead = max(part.frequency, 0 if values["forecasts"] == "auto" else values["forecasts"])
    start, end = saved.start + lag, saved.end + lag
    before, after = max(start - part.start + values["backcasts"], 0), max(part.end - end + ahead, 0)
    if before or after or np.isnan(saved.values).any():
        translation.notices.append(
            f"the variable {quoted(name)} lacks values that the series and its forecasts need "
            f"(it runs from {saved.start} to {saved.end}); they are taken as zero"
        )
    padding = (MARGIN + before) * bool(before), (MARGIN + after) * bool(after)
    padded = np.nan_to_num(np.pad(saved.values, padding))
    label = name + f", lag {lag}" * bool(lag)
    translation.add_regressor(label, start + -padding[0], padded, component, held)
