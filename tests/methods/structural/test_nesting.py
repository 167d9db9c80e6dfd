"""Trig-6 contains trig-1, so its likelihood is never the lower."""

import pytest

from sitegen.methods.structural import Structural, estimation
from tests.support import m3
from tests.support.models import adjust
from tests.support.planted_events import choices


def excess(series, **options):
    simple, full = (
        adjust(series, form, structural=options).extra(Structural) for form in ("trig-1", "trig-6")
    )
    return full.log_likelihood - simple.log_likelihood


@pytest.mark.parametrize(
    ("name", "least", "outcome"),
    [("n2573", -1e-6, "kept the fit of trig-1"), ("n2141", 2, "converged")],
)
def test_a_lower_maximum_is_left(name, least, outcome):
    series = next(series for series in m3.everything() if series.id == name)
    assert excess(series) > least
    assert choices(adjust(series, "trig-6"))["Optimizer"].value == outcome


@pytest.mark.parametrize(("name", "spared"), [("n0882", True), ("n1198", False), ("n2089", False)])
def test_trig_1_is_not_fitted_only_where_it_cannot_catch_up(name, spared, monkeypatch):
    """All three start far ahead. One leads only by its shared variances, and one never settles."""
    series = next(series for series in m3.everything() if series.id == name)
    verdicts, judge = [], estimation._out_of_reach

    def noted(*arguments):
        verdicts.append(judge(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(estimation, "_out_of_reach", noted)
    assert excess(series) > -1e-6
    assert verdicts == [spared]


@pytest.mark.parametrize("options", [{}, {"mixture": False}, {"ramps": "separate"}])
def test_trig_6_is_at_least_as_likely_as_trig_1(options):
    assert min(excess(series, **options) for series in m3.sample(3)) > -1e-6
