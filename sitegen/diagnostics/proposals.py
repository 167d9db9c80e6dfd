"""The changes of settings that several diagnostics propose. None of them shortens the span."""

from collections.abc import Iterable, Iterator

from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.events import Event
from sitegen.core.scale import LOG
from sitegen.diagnostics.diagnostic import METHOD, Evidence, Proposal
from sitegen.diagnostics.finding import Limits
from sitegen.methods.x11 import X11Options, X11Tables
from sitegen.regarima.model import Model

# Those among which X-11 chooses. A more rigid filter is stable because it follows nothing.
_FILTERS = ("3x3", "3x5", "3x9")
_WITH_MODEL = "x12"
# Sliding spans reach this many years further back than the other checks.
_SPANS_REACH = 3
# Years. A longer run is how the series moves, and stating it would leave no data to judge by.
_LONGEST_CRISIS = 5


def with_events(evidence: Evidence, label: str, events: Iterable[Event]) -> Iterator[Proposal]:
    """The stated events and these. A method without a model would not use them, so X-12 does."""
    stated = evidence.settings.events
    known = {single for event in stated for single in event.single()}
    if not (new := tuple(event for event in events if known.isdisjoint(event.single()))):
        return
    changes = (("events", (*stated, *new)),)
    if evidence.decomposition.extra(Model) is not None:
        yield Proposal(label, changes)
    else:
        yield Proposal(f"X-12 with {label}", ((METHOD, _WITH_MODEL), *changes))


def recent_crises(evidence: Evidence) -> list[Event]:
    d = evidence.decomposition
    first = evidence.settings.options(Limits).first_judged(d) + (-_SPANS_REACH * d.frequency)
    longest = _LONGEST_CRISIS * d.frequency
    return [r for r in evidence.crises.runs if r.last >= first and r.last - r.first < longest]


def stated_crises(evidence: Evidence) -> Iterator[Proposal]:
    runs = recent_crises(evidence)
    spans = " and ".join(f"{run.first} to {run.last}" for run in runs)
    yield from with_events(evidence, f"a stated run of outliers from {spans}", runs)


def seasonal_filters(evidence: Evidence, longer: bool) -> Iterator[Proposal]:
    """The X-11 filters that are longer, or shorter, than those in use; the nearest first."""
    if (tables := evidence.decomposition.extra(X11Tables)) is None:
        return
    order = ("3x1", *_FILTERS, "3x15", "stable")
    used = [order.index(name) for name in tables.seasonal_filters]
    # An automatic filter is not the one that sliding spans test, so it is worth stating.
    own = tables.selected_filter is not None and longer
    names = order[max(used) + 1 - own :] if longer else order[: min(used)][::-1]
    for name in (name for name in names if name in _FILTERS):
        yield Proposal(f"a {name} seasonal filter", (("x11.seasonal_filter", name),))


def other_transform(evidence: Evidence) -> Iterator[Proposal]:
    if evidence.settings.fixes_effects:
        return  # On another scale the same numbers would be other effects.
    stated = evidence.settings.options(X11Options).mode != "auto"
    mode = (("x11.mode", "auto"),) * stated
    if evidence.decomposition.power == LOG:
        yield Proposal("no transform", (("transform", "none"), *mode))
    elif not (evidence.decomposition.original <= 0).any():
        yield Proposal("logs", (("transform", "log"), *mode))


def trading_days(evidence: Evidence) -> Iterator[Proposal]:
    if evidence.settings.trading_day not in (True, "td7", "stock", "stock-one-coefficient"):
        changes = stated_days(evidence.settings, True)
        yield Proposal("trading-day regressors", tuple(changes.items()))


def stated_days(settings: ModelSettings, on: bool) -> dict[str, object]:
    """The changes that switch trading day on or off, whatever a test would say."""
    others = tuple(name for name in settings.aicc_tests if not name.startswith("trading_day"))
    if on and others != settings.aicc_tests:
        form = settings.trading_day in ("stock", "stock-one-coefficient") and settings.trading_day
        return {"trading_day": form or True, "aicc_tests": others}
    return {"trading_day": on}
