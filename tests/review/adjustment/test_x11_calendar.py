"""`x11_regression` and `final` in refits and frozen runs, and settings that cannot be served."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen import adjust
from sitegen.core.config.settings import Settings
from sitegen.core.config.x11_regression import FrozenX11Regression
from sitegen.core.errors import SitegenError
from sitegen.core.hold import Hold
from sitegen.regarima.frozen import record_of
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.preparation import prepare
from tests.inputs.x13.test_against_census import eventful
from tests.support import census

SERIES = eventful()
PLAIN = {"transform": "log", "trading_day": False, "easter": False, "arima": "(0 1 1)(0 1 1)"}
TESTED = {"trading_day": True, "easter": "auto", "aicc_tests": ("trading_day",)}


def adjuster(method, frozen=None, **keys):
    settings = Settings(**PLAIN, **keys)
    return MethodAdjuster(prepare(SERIES, settings, frozen), method, settings)


@pytest.mark.parametrize("method", ["x11", "x12", "stl"])
def test_every_method_has_the_census_programs_calendar_factors(method):
    d = adjuster(method, x11_regression={"trading_day": True}).result
    theirs = census.run(SERIES, "x11{appendfcst=yes save=d18} x11regression{variables=td}")["d18"]
    np.testing.assert_allclose(np.r_[d.calendar, d.calendar_ahead], theirs, rtol=1e-9)


def test_a_refit_keeps_the_terms_and_only_everything_keeps_their_sizes():
    whole = adjuster("x11", x11_regression=TESTED)
    spans = {hold: whole.on(SERIES.start, SERIES.start + 95, hold) for hold in Hold}
    np.testing.assert_allclose(spans[Hold.EVERYTHING].result.calendar, whole.result.calendar[:96])
    for hold in (Hold.PARAMETERS, Hold.STRUCTURE):
        assert spans[hold].prepared.x11_calendar.labels == whole.prepared.x11_calendar.labels
        assert np.abs(spans[hold].result.calendar - whole.result.calendar[:96]).max() > 1e-4


def test_frozen_outcomes_of_the_tests_stand():
    kept = FrozenX11Regression(trading_day=False, easter=15)
    record = record_of(None, None).model_copy(update={"x11_regression": kept})
    frozen = adjuster("x11", (record, SERIES.end), x11_regression=TESTED)
    assert frozen.prepared.x11_calendar.labels == ["Easter, 15 days"]


@pytest.mark.parametrize("method", ["x11", "x12", "canonical"])
def test_final_effects_stay_out_in_refits_and_the_parts_make_up_the_whole(method):
    kept, left = (adjuster(method, events=("ao2001-09",), final=f) for f in ((), ("ao",)))
    for d in (left.result, left.on(SERIES.start, SERIES.start + 95, Hold.PARAMETERS).result):
        assert np.flatnonzero(np.abs(d.calendar - 1) > 1e-9).tolist() == [20]
        np.testing.assert_allclose(d.adjusted * d.seasonal * d.calendar, d.original)
    assert left.result.adjusted[20] < 0.95 * kept.result.adjusted[20]
    assert "Left out of the adjusted series" in [c.name for c in left.result.choices if c.notice]


QUARTERS = eventful("1990-Q2")
WITH_GAP = replace(SERIES, values=np.where(np.arange(144) == 7, np.nan, SERIES.values))
DAYS = {"x11_regression": {"trading_day": True}}


@pytest.mark.parametrize(
    ("series", "keys", "said"),
    [
        (WITH_GAP, DAYS, "2000-08 is a gap"),
        (SERIES, {**DAYS, "x11": {"mode": "pseudo-additive"}}, "pseudo-additive"),
        (SERIES, {**DAYS, "transform": 0.5}, "state x11.mode"),
        (SERIES, {"x11_regression": {"easter": 8, "sigma": 2}}, "critical_value"),
        (SERIES, {"x11_regression": {"trading_day": True, "sigma": 1e-6}}, "cannot tell"),
        (QUARTERS, {"x11": {"calendar_sigma": [5]}}, "quarters from 1 to 4"),
        (QUARTERS, {"force_totals": True, "force": {"start": 7}}, "force.start is 7"),
    ],
)
def test_what_cannot_be_served_is_refused_in_words(series, keys, said):
    with pytest.raises(SitegenError, match=said):
        adjust(series, "x11", **PLAIN | keys)
