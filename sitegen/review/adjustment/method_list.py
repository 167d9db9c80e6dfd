"""The adjuster behind each name in a series' list of methods."""

from dataclasses import dataclass, replace

from sitegen.core.adjuster import Adjuster
from sitegen.core.config.frozen import FROZEN_FILE
from sitegen.core.config.job_inputs import INDIRECT, PUBLISHED, AggregatePart, ConfiguredSeries
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.config.settings import Settings
from sitegen.core.errors import NotApplicable, SitegenError, explain
from sitegen.methods.registry import METHODS, ORDER
from sitegen.methods.x11 import X11Options
from sitegen.review.adjustment import indirect, published
from sitegen.review.adjustment.adjusters import FrozenFactorsAdjuster, MethodAdjuster
from sitegen.review.adjustment.corrections import settings_as_of
from sitegen.review.adjustment.pass_through import pass_if_not_seasonal
from sitegen.review.adjustment.preparation import PreparedSeries, prepare

_SPECIAL = {PUBLISHED: published, INDIRECT: indirect}
_FITTED_BY = [key for key in ModelSettings.model_fields if key not in ("backcasts", "forecasts")]


@dataclass(frozen=True)
class MethodLabel:
    """How a method is shown: its title and summary, and the `slot` that numbers its colour."""

    title: str
    summary: str
    slot: int


class MethodList:
    """A series' methods and variants, as adjusters.

    Settings that agree on the model and the span share one regARIMA fit.
    """

    def __init__(self, configured: ConfiguredSeries) -> None:
        self._configured = configured
        self._prepared: dict[object, dict[object, PreparedSeries]] = {}

    def label_of(self, name: str) -> MethodLabel:
        if name in _SPECIAL:
            slot = len(ORDER) + list(_SPECIAL).index(name)
            return MethodLabel(_SPECIAL[name].TITLE, _SPECIAL[name].SUMMARY, slot)
        if (variant := self._configured.job_inputs.variant(name)) is None:
            return MethodLabel(METHODS[name].title, METHODS[name].summary, ORDER.index(name))
        changes = ", ".join(f"{each.key} = {each.variant}" for each in variant.differences)
        summary = f"{METHODS[variant.method].title} with {changes or 'no setting changed'}."
        # A slot just past the last would repeat the default methods' first colours; start later.
        slot = len(ORDER) + len(_SPECIAL) + 2 + self._configured.job_inputs.variants.index(variant)
        return MethodLabel(name, f"{summary} {METHODS[variant.method].summary}", slot)

    def adjuster(self, name: str) -> Adjuster:
        series, settings, job_inputs = (
            self._configured.series,
            self._configured.settings,
            self._configured.job_inputs,
        )
        if name == PUBLISHED:
            return published.PublishedAdjuster(series, job_inputs.published, settings)
        if name == INDIRECT:
            if job_inputs.aggregate is None:
                raise NotApplicable(f"it has no parts; list them under [aggregates.{series.id}]")
            primaries = {part.id: part for part in job_inputs.aggregate.parts}
            found = {id_: _primary(part) for id_, part in primaries.items()}
            parts = tuple((part, *found[part.id]) for part in job_inputs.aggregate.parts)
            return indirect.IndirectAdjuster(series.within(settings.span, "span"), parts, settings)
        variant = job_inputs.variant(name)
        method, settings = (variant.method, variant.settings) if variant else (name, settings)
        now = self.direct(method, settings, name)
        return self._projected(now, name) if settings.frozen == "factors" else now

    def direct(self, method: str, settings: Settings, name: str = "") -> MethodAdjuster:
        """`name` is a variant's, under which its frozen choices are kept."""
        series, record = self._configured.series, self._configured.job_inputs.frozen
        kept, shared = None, None
        if record is not None and settings.frozen != "off":
            series.require_own_period(record.until, FROZEN_FILE)
            if settings.holds_estimates:
                settings = settings_as_of(record.version, settings)
            kept = record.methods.get(name or method)
            shared = (kept and kept.model) or record.model, record.until
        inherited = self._configured.job_inputs.inherited if settings.carry_outliers else None
        carried = inherited.outliers_of(name, series.frequency) if inherited else ()
        key = (
            *(settings.span, settings.frozen, carried),
            *(getattr(settings, field) for field in _FITTED_BY),
            settings.x11_regression.is_on
            and (settings.x11_regression, settings.options(X11Options)),
        )
        by_ends, ends = self._prepared.setdefault(key, {}), (settings.backcasts, settings.forecasts)
        if ends not in by_ends:
            alike = next(iter(by_ends.values()), None)
            by_ends[ends] = replace(prepare(series, settings, shared, carried), alike=alike)
        return MethodAdjuster(by_ends[ends], method, settings, frozen=kept)

    def _projected(self, now: MethodAdjuster, name: str) -> FrozenFactorsAdjuster:
        if now.frozen is None or (record := self._configured.job_inputs.frozen) is None:
            _ = now.result  # A method that was skipped then is skipped now.
            raise SitegenError(
                f'frozen = "factors", and {FROZEN_FILE} has none of {name}; run sitegen freeze'
            )
        series = replace(self._configured.series, start=record.start, values=record.values)
        then = MethodList(replace(self._configured, series=series)).direct(
            now.method, now.settings, name
        )
        return FrozenFactorsAdjuster(now.prepared, now.method, now.settings, None, now.frozen, then)


def _primary(part: AggregatePart) -> tuple[str, Adjuster]:
    """The title and contender of the part's first method that applies, as on its own pages."""
    if part.configured is None:
        raise SitegenError(f"its part {part.id} could not be read; mend that first")
    method_list, reasons = MethodList(part.configured), []
    for name in part.configured.settings.methods:
        try:
            return method_list.label_of(name).title, pass_if_not_seasonal(
                method_list.adjuster(name)
            )
        except NotApplicable as error:
            reasons.append(str(error))
        except Exception as error:
            raise SitegenError(f"its part {part.id} failed: {explain(error)}") from error
    raise NotApplicable(f"no method applies to its part {part.id}: {reasons[0]}")
