"""What a new freeze changes against the earlier one, in words."""

from collections.abc import Iterator, Mapping

import numpy as np

from sitegen.core.config.frozen import FrozenMethod, FrozenModel, FrozenSeries
from sitegen.core.overlap import cut
from sitegen.inputs import toml_text

# These move with every new value. The short lists are shown, and the rest only named.
_SHOWN = ("coefficients", "variances")
_NAMED = {
    "effects": "regression effects",
    "critical_value": "critical value",
    **dict.fromkeys(("seasonal_ahead", "calendar_ahead"), "projected factors"),
    **dict.fromkeys(("outlier_prior", "shift_prior", "event_variance", "ramp_prior"), "priors"),
}

_Difference = tuple[str, str, object, object]


def freeze_changes(old: Mapping[str, FrozenSeries], new: Mapping[str, FrozenSeries]) -> list[str]:
    """A line for each series whose record differs. Those with other choices come last."""
    lines = dict.fromkeys(new.keys() - old.keys(), (True, "frozen for the first time"))
    lines |= dict.fromkeys(old.keys() - new.keys(), (True, "no longer in the source, so dropped"))
    lines |= {i: _compared(old[i], new[i]) for i in old.keys() & new.keys() if old[i] != new[i]}
    return [f"{id_}: {lines[id_][1]}" for id_ in sorted(lines, key=lambda i: (lines[i][0], i))]


def _compared(old: FrozenSeries, new: FrozenSeries) -> tuple[bool, str]:
    """Whether a choice differs, and all the differences: of choices, then of data and estimates."""
    found = list(_differences("", old.model, new.model))
    for name in (name for name in new.methods if name in old.methods):
        found += _differences(f"{name} ", old.methods[name], new.methods[name])
    choices = [_in_words(*each) for each in found if each[1] not in (*_SHOWN, *_NAMED)]
    choices += _listed("methods", list(old.methods), list(new.methods))
    words = [*(choices or ["the same choices"]), *_data(old, new)]
    words += (_in_words(*each) for each in found if each[1] in _SHOWN)
    if named := dict.fromkeys(_NAMED[key] for _, key, _, _ in found if key in _NAMED):
        words.append(f"new {', '.join(named)}")
    if old.version != new.version:
        words.append(_in_words("", "version", old.version, new.version))
    return bool(choices), "; ".join(filter(None, words))


def _differences(
    owner: str, old: FrozenModel | FrozenMethod, new: FrozenModel | FrozenMethod
) -> Iterator[_Difference]:
    for key, now in new:
        then = getattr(old, key)
        if then == now:
            continue
        if key == "model":
            yield from _differences(owner, then or FrozenModel(), now or FrozenModel())
        else:
            yield owner, key, then, now


def _in_words(owner: str, key: str, then: object, now: object) -> str:
    if key == "outliers" and isinstance(then, tuple) and isinstance(now, tuple):
        return "; ".join(_listed(owner + key, list(map(str, then)), list(map(str, now))))
    return f"{owner}{key} {_shown(then)} -> {_shown(now)}"


def _listed(name: str, old: list[str], new: list[str]) -> Iterator[str]:
    for verb, own, other in (("added", new, old), ("dropped", old, new)):
        if items := [item for item in own if item not in other]:
            yield f"{name} {verb}: {' '.join(items)}"


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, float):
        return f"{value:.4g}"
    return "unset" if value is None else toml_text.value(value).strip('"')


def _data(old: FrozenSeries, new: FrozenSeries) -> Iterator[str]:
    for name, then, now in (("from", old.start, new.start), ("until", old.until, new.until)):
        if then != now:
            yield f"data {name} {then} -> {now}"
    first, last = max(old.start, new.start), min(old.until, new.until)
    if old.start.frequency == new.start.frequency and first <= last:
        was, are = (cut(each.values, each.start, first, last) for each in (old, new))
        if count := np.count_nonzero(~np.isclose(was, are, 0, 0, equal_nan=True)):
            yield f"{count} revised value{'s' * int(count > 1)}"
