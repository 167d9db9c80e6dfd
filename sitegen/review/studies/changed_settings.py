"""Changes of settings: applied for a trial, and written as lines of TOML."""

from collections.abc import Iterator, Mapping

from sitegen.core.config.settings import Settings
from sitegen.diagnostics.diagnostic import METHOD, Changes
from sitegen.diagnostics.stability.sliding_spans import SpanOptions
from sitegen.inputs import toml_text
from sitegen.methods.x11 import X11Options
from sitegen.review.adjustment.outcomes import Review


def changed(settings: Settings, changes: Mapping[str, object]) -> Settings:
    def under(section: str) -> dict[str, object]:
        split = ((key.rpartition("."), value) for key, value in changes.items() if key != METHOD)
        return {name: value for (table, _, name), value in split if table == section}

    for kind in (X11Options, SpanOptions):
        settings = settings.with_options(kind, **under(kind.section))
    return settings.model_copy(update=under(""))


def toml_lines(review: Review, changes: Changes) -> tuple[str, ...]:
    """A variant's keys lie over the series' own, so a primary that is one is changed itself."""
    primary, keys = review.primary.method, dict(changes)
    if review.job_inputs.variant(primary):
        return (toml_text.heading("variants", primary), *_lines(keys))
    if method := keys.pop(METHOD, None):
        return (*first_method_lines(review, str(method)), *_lines(keys))
    return (toml_text.heading("series", review.series.id), *_lines(keys))


def first_method_lines(review: Review, method: str) -> tuple[str, ...]:
    methods = tuple(dict.fromkeys((method, *review.settings.methods)))
    return (toml_text.heading("series", review.series.id), *_lines({"methods": methods}))


def _lines(keys: Mapping[str, object]) -> Iterator[str]:
    return (f"{key} = {toml_text.value(value)}" for key, value in keys.items())
