"""The corrections that changed numbers, and the way back to an earlier version's results."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from sitegen.core.adjuster import Adjuster
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.model_settings import AutomaticSettings, CriticalValues
from sitegen.core.config.settings import ForcingMethod, Options, Settings
from sitegen.core.scale import LOG, NONE
from sitegen.inputs.x13.spec_file import END_GAPS, MOVED
from sitegen.methods.canonical import Canonical, CanonicalOptions, substitutes
from sitegen.methods.canonical.component_models import has_cancelled_pole
from sitegen.methods.sabl import SablOptions
from sitegen.methods.stl import StlOptions
from sitegen.methods.x11 import X11Options, X11Tables
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.user import uncentred
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.published import PublishedAdjuster


@dataclass(frozen=True)
class Correction:
    """A change of numbers that came with `version`.

    `touches` says whether it can bear on a method's result, and `touches_published` on a published
    adjustment's. Where a `setting` gives the earlier numbers, `undo` applies it.
    """

    version: str
    title: str
    touches: Callable[[MethodAdjuster], bool]
    setting: str = ""
    undo: Callable[[Settings], Settings] | None = None
    touches_published: bool = False

    def bears_on(self, adjuster: Adjuster) -> bool:
        if isinstance(adjuster, PublishedAdjuster):
            return self.touches_published
        if isinstance(adjuster, MethodAdjuster):
            return self.touches(adjuster)
        return any(map(self.bears_on, adjuster.sources))


def _unless_stated(kind: type[Options], key: str, value: str) -> Callable[[Settings], Settings]:
    def undo(settings: Settings) -> Settings:
        stated = key in settings.options(kind).model_fields_set
        return settings if stated else settings.with_options(kind, **{key: value})

    return undo


def _general(key: str, value: str) -> Callable[[Settings], Settings]:
    def undo(settings: Settings) -> Settings:
        stated = key in settings.model_fields_set
        return settings if stated else settings.model_copy(update={key: value})

    return undo


def _with_calendar_in_factors(settings: Settings) -> Settings:
    if settings.published is None or "calendar" in settings.published.model_fields_set:
        return settings
    paired = settings.published.model_copy(update={"calendar": False})
    return settings.model_copy(update={"published": paired})


def _uses_model(adjuster: MethodAdjuster) -> bool:
    prepared = adjuster.prepared
    return adjuster.result.extra(Model) is not None or prepared.has_gaps or prepared.has_calendar


def _has_innovational_outliers(adjuster: MethodAdjuster) -> bool:
    settings = adjuster.settings
    searched = isinstance(settings.outliers, tuple) and "io" in settings.outliers
    return (searched or any(e.kind == "IO" for e in settings.events)) and _uses_model(adjuster)


def _has_mended_holiday(adjuster: MethodAdjuster) -> bool:
    return any(h.name in _MENDED_HOLIDAYS and not h.dates for h in adjuster.settings.holidays)


def _has_centred_regressor(adjuster: MethodAdjuster) -> bool:
    return any(r.component in ("calendar", "seasonal") for _, r in adjuster.settings.regressor_data)


def _has_new_spec_argument(adjuster: MethodAdjuster) -> bool:
    """Settings that version 0.1.0 lacked, and that its inputs can have only from a spec file."""
    settings, tables = adjuster.settings, adjuster.result.extra(X11Tables)
    stated = any(r.centre or r.coefficient is not None for _, r in settings.regressor_data)
    return (
        stated
        or _has_new_regression(settings)
        or (tables is not None and tables.mode == "pseudo-additive")
    )


def _has_new_regression(settings: Settings) -> bool:
    listed = settings.regimes or settings.aicc_tests or settings.aicc_margin
    forms = settings.seasonal_regressors or isinstance(settings.easter, tuple)
    holidays = any(holiday.stock is not None for holiday in settings.holidays)
    unassigned = any(regressor.component == "none" for regressor in settings.regressors)
    return bool(listed or forms or holidays or unassigned or settings.fixes_effects)


def _has_new_x11_argument(adjuster: MethodAdjuster) -> bool:
    settings, options = adjuster.settings, adjuster.settings.options(X11Options)
    filters = options.seasonal_filters(adjuster.result.frequency)
    own = adjuster.result.extra(X11Tables) and (options.calendar_sigma or "x11default" in filters)
    return bool(
        own or settings.final or settings.x11_regression.is_on or settings.force != ForcingMethod()
    )


def _has_new_spec_data(adjuster: MethodAdjuster) -> bool:
    """A data file that a data metafile or a foreign path names was a series without its spec."""
    settings, file = adjuster.settings, adjuster.prepared.series.file
    noticed = any(mark in notice for notice in settings.notices for mark in (MOVED, END_GAPS))
    return bool(settings.prior_factors) or noticed or ".dta:" in file.lower()


def _follows_census(adjuster: MethodAdjuster) -> bool:
    settings = adjuster.settings
    seats = settings.options(CanonicalOptions).extension == "seats"
    own = settings.follows_automdl or settings.power_effects == "kept"
    return (seats and adjuster.method == "canonical") or (own and _uses_model(adjuster))


def _by_own_rules(settings: Settings) -> Settings:
    """Version 0.1.0 lacked these settings, and its inputs can have them only from a spec file."""
    changes: dict[str, object] = {"power_effects": "removed", "automatic": AutomaticSettings()}
    if settings.arima == "auto" and settings.automatic.start_with_constant:
        changes["constant"] = True
    if settings.options(CanonicalOptions).extension == "seats":
        settings = settings.with_options(CanonicalOptions, extension="exact", taken_twice=())
    return settings.model_copy(update=changes)


def _has_list_or_limits(adjuster: MethodAdjuster) -> bool:
    settings = adjuster.settings
    by_type = isinstance(settings.critical_value, CriticalValues)
    return (settings.arima == "pick" or by_type) and _uses_model(adjuster)


def _met_cancelled_pole(adjuster: MethodAdjuster) -> bool:
    """It can also have decided whether a model was admissible, and so which one was decomposed."""
    canonical, model = adjuster.result.extra(Canonical), adjuster.result.extra(Model)
    if canonical is None or model is None:
        return False
    fits = substitutes.tried(model, canonical.arima)
    return any(has_cancelled_pole(f.spec.orders, f.coefficients, model.frequency) for f in fits)


def _has_zeros(adjuster: MethodAdjuster) -> bool:
    return adjuster.settings.stated_power != NONE and 0 in adjuster.result.original


_READERS_CORRECTED = "0.2.0"
SPEC_DATA = "Spec files follow prior factors, missing ends and whole set-ups"
_OWN_LEVEL = ("sabl", "stl", "canonical")
_MENDED_HOLIDAYS = ("eid-al-adha", "eid-al-fitr")

CORRECTIONS = tuple(
    Correction("0.2.0", *row)
    for row in (
        (
            "SABL keeps the annual totals",
            lambda a: a.method == "sabl" and a.result.power != NONE,
            'sabl.level = "paper"',
            _unless_stated(SablOptions, "level", "paper"),
        ),
        (
            "STL keeps the annual totals",
            lambda a: a.method == "stl" and a.result.power != NONE,
            'stl.level = "paper"',
            _unless_stated(StlOptions, "level", "paper"),
        ),
        (
            "Other powers keep the annual totals",
            lambda a: a.result.power not in (LOG, NONE) and a.method not in _OWN_LEVEL,
        ),
        (
            "SABL takes a power only on clear evidence",
            lambda a: a.method == "sabl" and a.settings.stated_power is None,
            'sabl.power_search = "paper"',
            _unless_stated(SablOptions, "power_search", "paper"),
        ),
        (
            "The transform test allows for outliers",
            lambda a: a.settings.stated_power is None and a.prepared.worked_out[0] is not None,
            'transform_test = "x13"',
            _general("transform_test", "x13"),
        ),
        ("Months of closure are gaps", _has_zeros, 'zeros = "values"', _general("zeros", "values")),
        ("Regressors are centred", _has_centred_regressor, "centre = false", uncentred),
        ("Innovational outliers are estimated with the model", _has_innovational_outliers),
        ("Named holidays count once a year", _has_mended_holiday),
        ("Spec files follow more arguments", _has_new_spec_argument),
        ("Spec files follow the target of force", lambda a: a.settings.force_totals == "calendar"),
        ("Spec files follow more of x11 and force", _has_new_x11_argument),
        (SPEC_DATA, _has_new_spec_data),
        (
            "Spec files follow the rules of automdl, other powers and SEATS",
            _follows_census,
            'automatic.rules = "sitegen", power_effects = "removed", canonical.extension = "exact"',
            _by_own_rules,
        ),
        (
            "Spec files follow X-13's optimizer",
            lambda a: a.settings.optimizer == "x13" and _uses_model(a),
            'optimizer = "sitegen"',
            lambda settings: settings.model_copy(update={"optimizer": "sitegen", "initial": ()}),
        ),
        ("Spec files follow pickmdl and a critical value for each type", _has_list_or_limits),
        ("Trig-6 also starts from the maximum of Trig-1", lambda a: a.method == "trig-6"),
        ("The canonical split is exact where roots cancel", _met_cancelled_pole),
        (
            "Published factors are split into seasonal and calendar",
            lambda _: False,
            "published.calendar = false",
            _with_calendar_in_factors,
            True,
        ),
    )
)


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"[0-9]{1,9}", version)[:3]]


def corrections_since(version: str) -> list[Correction]:
    return [each for each in CORRECTIONS if _numbers(version) < _numbers(each.version)]


def reading_corrected_since(version: str) -> str:
    """What to say where an archive's files give other data than that version read in them."""
    if _numbers(version) >= _numbers(_READERS_CORRECTED):
        return ""
    return (
        f'; if its file is of a kind that the correction "Misread files" in {_READERS_CORRECTED} '
        f"touches, sitegen {version} reproduces the archived numbers"
    )


def settings_as_of(version: str, settings: Settings) -> Settings:
    """The settings under which today's code computes as that version did, as far as it can."""
    for correction in corrections_since(version):
        settings = correction.undo(settings) if correction.undo else settings
    return settings


def series_as_of(version: str, configured: ConfiguredSeries) -> ConfiguredSeries:
    """`settings_as_of`, for a series with its variants and parts."""
    inputs = configured.job_inputs
    variants = (replace(v, settings=settings_as_of(version, v.settings)) for v in inputs.variants)
    inputs = replace(inputs, variants=tuple(variants))
    if inputs.aggregate is not None:
        parts = (
            replace(part, configured=part.configured and series_as_of(version, part.configured))
            for part in inputs.aggregate.parts
        )
        inputs = replace(inputs, aggregate=replace(inputs.aggregate, parts=tuple(parts)))
    return ConfiguredSeries(configured.series, settings_as_of(version, configured.settings), inputs)
