"""Users' own regressors as terms of the model: their centring, and their stated coefficients."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

import numpy as np

from sitegen.core.config.centring import REMOVED, level_mean, mean_of, season_means, spread_of
from sitegen.core.config.model_settings import ModelSettings, Regressor
from sitegen.core.decomposition import Choice
from sitegen.core.series import Series
from sitegen.regarima.regressors.terms import Term, UserColumn

SettingsT = TypeVar("SettingsT", bound=ModelSettings)
# A frozen model's table of effects, by label. It holds the regressors' means too.
Effects = Mapping[str, tuple[float, ...]]

# Frozen means further than this, in standard deviations, from today's belong to other values.
_MOST_DRIFT = 0.5
_KEYS = {None: "level", "mean": "mean", "season": "seasonal means"}


def uncentred(settings: SettingsT) -> SettingsT:
    """These settings with `centre = false` wherever it is not stated, as version 0.1 had it."""

    def as_given(regressor: Regressor) -> Regressor:
        return regressor.model_copy(update={"centre": regressor.centre or False})

    data = tuple((series, as_given(regressor)) for series, regressor in settings.regressor_data)
    return settings.model_copy(
        update={"regressors": tuple(map(as_given, settings.regressors)), "regressor_data": data}
    )


def user_terms(settings: ModelSettings, frozen: Effects) -> list[UserColumn]:
    return [
        UserColumn(series, regressor, _means(series, regressor, frozen))
        for series, regressor in settings.regressor_data
    ]


def frozen_means(terms: tuple[Term, ...]) -> Effects:
    """The means that were taken off, as entries of a frozen model's effects."""
    centred = (term for term in terms if isinstance(term, UserColumn) and term.means)
    return {_key(term.series, term.regressor): term.means for term in centred}


def _key(series: Series, regressor: Regressor) -> str:
    return f"{series.name}, centred on its {_KEYS[regressor.centre or None]}"


def _is_automatic(regressor: Regressor) -> bool:
    return regressor.centre is None and regressor.component in REMOVED


def _means(series: Series, regressor: Regressor, frozen: Effects) -> tuple[float, ...]:
    if regressor.centre == "season":
        means = season_means(series)
    elif regressor.centre == "mean":
        means = (mean_of(series.values),)
    elif _is_automatic(regressor) and not _frozen_uncentred(series, frozen):
        means = (level_mean(series),)
    else:
        return ()
    kept = frozen.get(_key(series, regressor), ())
    near = kept and abs(np.mean(kept) - np.mean(means)) <= _MOST_DRIFT * spread_of(series)
    return kept if near and len(kept) == len(means) else means


def _frozen_uncentred(series: Series, frozen: Effects) -> bool:
    """Whether the frozen effects and factors were made from the values as they are."""
    keys = (f"{series.name}, centred on its {name}" for name in _KEYS.values())
    return series.name in frozen and not any(key in frozen for key in keys)


def user_notices(terms: list[UserColumn], settings: ModelSettings) -> Iterator[Choice]:
    for term in terms:
        if _is_automatic(term.regressor):
            yield from _centring_notice(term)
        if term.regressor.coefficient is not None and settings.transform == "auto":
            reason = "Its meaning depends on the transform, which is automatic; state transform."
            value = f"fixed at {term.regressor.coefficient:g}"
            yield Choice(f'Coefficient of "{term.label}"', value, reason, notice=True)


def _centring_notice(term: UserColumn) -> Iterator[Choice]:
    name = f'Regressor "{term.label}"'
    if any(term.means):
        reason = (
            f"Its mean, {term.means[0]:.4g}, was taken off, since it would move the level of the "
            'adjusted series. To decide yourself, give it centre = "season", "mean" or false.'
        )
        yield Choice(name, "centred", reason, notice=True)
    elif not term.means and (mean := level_mean(term.series)):
        reason = (
            f"It was frozen so, and its mean, {mean:.4g}, moves the level of the adjusted series. "
            "Run sitegen freeze to centre it, or give it centre = false."
        )
        yield Choice(name, "not centred", reason, notice=True)
