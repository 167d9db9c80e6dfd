"""Builds a Model from a ModelRequest, either afresh or by refitting an earlier one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import Choice
from sitegen.core.hold import Hold
from sitegen.core.scale import LOG, NONE
from sitegen.regarima.automatic import choose_model
from sitegen.regarima.automatic.candidate import CandidateModel
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.model import Model, extend, with_effects_kept
from sitegen.regarima.outliers import (
    OutlierSearch,
    find_outliers,
    found_in,
    is_full,
    patch_opposite_shifts,
    without_found,
)
from sitegen.regarima.regressors.calendar import LeapYearFactors
from sitegen.regarima.regressors.terms import Intervention, Term
from sitegen.regarima.request import ModelRequest

_OTHER_POWER = (
    'Under power_effects = "kept", as in the Census program with this transform, they are '
    "estimated for the forecasts alone, and the adjustment does not allow for them."
)
_NO_MODEL = (
    "No listed model passed its tests, and there is no fallback, so the adjustment does not allow "
    'for them. Set pick.fallback = "first" to have them removed.'
)


def fit_model(request: ModelRequest, power: float) -> Model:
    return model_of(request, choose_model(request, power))


def model_of(request: ModelRequest, chosen: CandidateModel) -> Model:
    model = finish(replace(request, search=chosen.search), chosen.fit, list(chosen.choices))
    return without_forecasts(model, request.settings) if chosen.unextended else model


def refit_model(
    request: ModelRequest, earlier: Model, hold: Hold, alike: Model | None = None
) -> Model:
    """The earlier model's transform, orders and calendar terms, on the request's span.

    `alike` is the same refit with other forecasts and backcasts, so its estimates stand.
    """
    if alike is None:
        model = _refitted(request, earlier, hold)
    else:
        model = _extended(replace(request, search=alike.search), alike.fit, [])
    return without_forecasts(model, request.settings) if earlier.unextended else model


def _refitted(request: ModelRequest, earlier: Model, hold: Hold) -> Model:
    request.require_usable(earlier.power)
    old, sample = earlier.fit, request.sample
    if earlier.search.lowered:
        request = replace(request, search=request.search.lower(earlier.search.critical))
    spec = replace(old.spec, held=(), fixed=request.spec(earlier.power).fixed)
    if hold.keeps_parameters:
        spec = replace(spec, fixed=tuple(old.coefficients.tolist()))
    if hold is Hold.EVERYTHING:
        held = tuple((term, tuple(old.coefficients_of(term).tolist())) for term in spec.terms)
        return _extended(request, estimate(sample, replace(spec, held=held)), [])
    terms = [term for term in spec.terms if not isinstance(term, Intervention)]
    terms += [term for term in request.terms if isinstance(term, Intervention)]
    start = None
    if earlier.end < request.series.end and earlier.start == request.series.start:
        # The earlier model has seen no later data, so the search may start from it.
        terms, start = [*terms, *found_in(old)], old.coefficients
    fit = estimate(sample, replace(spec, terms=tuple(terms)), start)
    return finish(request, find_outliers(fit, request.search), [])


def finish(
    request: ModelRequest, fit: Fit, choices: list[Choice], narrowed: OutlierSearch | None = None
) -> Model:
    """Turn a final fit into a Model, dropping unidentified terms and reporting the choices.

    `narrowed` is the search that was run, where frozen outliers left it less to do.
    """
    if request.settings.outlier_patches and (narrowed is None or narrowed.kinds):
        fit = patch_opposite_shifts(fit, request.search)
    searched = _describe_search(request, fit) if narrowed is None else _kept(request, fit, narrowed)
    searched = chain(searched, _tested_again(fit, narrowed or request.search))
    choices = [*choices, *searched, *request.notices, *_warnings(fit)]
    doubtful = () if fit.identified.all() else fit.places
    if unidentified := [term for term in doubtful if _is_unidentified(fit, term)]:
        fit = fit.refit(tuple(term for term in fit.spec.terms if term not in unidentified))
    if stated := without_found(tuple(unidentified)):
        reason = "In this span their effects are nil, or cannot be told from the model's others."
        labels = "; ".join(term.label for term in stated)
        choices.append(Choice("Regressors left out", labels, reason, notice=True))
    return _extended(request, fit, choices)


def _is_unidentified(fit: Fit, term: Term) -> bool:
    return bool(term.names) and not fit.determines(term).any()


def _extended(request: ModelRequest, fit: Fit, choices: list[Choice]) -> Model:
    series, settings = request.series, request.settings
    forecasts = series.frequency if settings.forecasts == "auto" else settings.forecasts
    ends, from_all = (settings.backcasts, forecasts), settings.forecast_from == "span"
    model = extend(
        series, fit, request.search, *ends, tuple(choices), from_all, settings.missing_ends
    )
    if settings.power_effects == "kept" and model.power not in (LOG, NONE):
        estimated = tuple(term for term in model.effects if term.component and term.names)
        return with_effects_kept(model, estimated, _OTHER_POWER)
    return model


def without_forecasts(model: Model, settings: ModelSettings) -> Model:
    """The model where no listed one passed its tests. Only a fallback's effects are removed."""
    model = replace(model, unextended=True)
    if settings.pick.fallback != "none":
        return model
    fitted = (t for t in model.effects if t.component and (t.names or t == LeapYearFactors()))
    return with_effects_kept(model, tuple(fitted), _NO_MODEL)


def _describe_search(request: ModelRequest, fit: Fit) -> Iterator[Choice]:
    search, found = request.search, len(found_in(fit))
    if not search.kinds:
        if request.settings.outliers:
            reason = "outlier_span holds no period of the model's span."
            yield Choice("Outliers", "not searched", reason, notice=True)
        return
    first, last = (fit.sample.start + place for place in (search.tested[0], search.tested[-1]))
    kinds = ", ".join(search.kinds)
    reason = f"{kinds} were tested from {first} to {last}, at {search.written_limits}."
    if full := is_full(fit):
        reason += " The search stopped at its limit, so there may be more; state events instead."
    yield Choice("Outliers", f"{found or 'none'} found", reason, notice=full)


def _kept(request: ModelRequest, fit: Fit, search: OutlierSearch) -> Iterator[Choice]:
    if request.search.kinds:
        reason = "The frozen ones are kept, and no others were sought."
        if search.kinds and search.tested:
            first = fit.sample.start + search.tested[0]
            reason = f"Beside the frozen ones, tested from {first} at {search.written_limits}."
        yield Choice("Outliers", f"{len(found_in(fit)) or 'none'} found", reason)


def _tested_again(fit: Fit, search: OutlierSearch) -> Iterator[Choice]:
    if search.kinds and search.again:
        found = {term.event.first: str(term.event) for term in found_in(fit)}
        periods = (fit.sample.start + place for place in search.again)
        results = ", ".join(found.get(period, f"none in {period}") for period in periods)
        reason = f"These periods had one before, and were tested again at {search.written_limits}."
        yield Choice("Earlier outliers", results, reason)


def _warnings(fit: Fit) -> Iterator[Choice]:
    if not fit.converged:
        reason = "The likelihood's maximum was not reached; try a model with fewer coefficients."
        yield Choice("Estimation", "not converged", reason, notice=True)
    if fit.exact:
        reason = "The model leaves no noise, so its ARMA coefficients could not be estimated."
        yield Choice("Estimation", "exact fit", reason, notice=True)
