"""Models picked from a list, and the other settings of model choice in refits and frozen files."""

import numpy as np
import pytest

from sitegen.core.config.job_inputs import JobInputs
from sitegen.core.errors import ConfigError
from sitegen.core.hold import Hold
from sitegen.inputs.config.frozen import frozen_text, read_frozen
from sitegen.inputs.config.settings import settings_from
from sitegen.publish.plan import catalogue
from sitegen.regarima.automatic.model_list import forecast_error
from sitegen.regarima.model import Model
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.adjustment.preparation import prepare
from sitegen.review.releases.frozen import frozen_of
from tests.support import census, m3
from tests.support.models import STATED, adjust, model_of

SERIES = {series.id: series for series in m3.everything(4)}
X13 = {"arima": "auto", "automatic": {"rules": "x13"}}


@pytest.mark.parametrize("outside", [False, True])
@pytest.mark.parametrize("arima", ["(0 1 1)(0 1 1)", "(2 1 0)(0 1 1)", "(1 1 0)(1 1 0)"])
@pytest.mark.parametrize("id_", ["n1025", "n0743"])
def test_forecast_errors_are_the_programs(id_, arima, outside):
    spec = f"transform{{function=log}} arima{{model={arima}}} regression{{variables=td1coef}} "
    spec += f"estimate{{tol=1e-9 outofsample={'yes' if outside else 'no'}}}"
    ours = model_of(SERIES[id_], arima=arima, trading_day="one-coefficient").fit
    theirs = census.run(SERIES[id_], spec).number("aape.0")
    assert forecast_error(ours, outside) == pytest.approx(theirs, rel=2e-3)


@pytest.mark.parametrize("fallback", ["first", "none"])
def test_where_no_model_passes(fallback):
    pick = {"forecast_limit": 0, "fallback": fallback}
    found = adjust(SERIES["n1277"], arima="pick", pick=pick, outliers=True)
    noticed = {choice.name for choice in found.choices if choice.notice}
    assert {"ARIMA model", "Forecasts and backcasts"} <= noticed
    plain = np.allclose(found.adjusted, adjust(SERIES["n1277"], "x11").adjusted)
    assert plain == (fallback == "none") == ("Effects not removed" in noticed)


def test_the_fallback_must_be_listed():
    with pytest.raises(ConfigError, match="not among its models"):
        adjust(SERIES["n1277"], arima="pick", pick={"fallback": "(1 1 1)"})


def test_limits_bind_sitegens_own_rules():
    for series in m3.sample(8, 1, 4):
        automatic = {"differences": [1, 0], "max_orders": [1, 0], "mixed": False}
        orders = model_of(series, arima="auto", automatic=automatic).fit.spec.orders
        assert (orders.d, orders.seasonal_d, orders.sar + orders.sma) == (1, 0, ())
        assert not (orders.ar and orders.ma)


@pytest.mark.parametrize(
    ("id_", "stated"),
    [
        ("n0666", {"arima": "pick", "pick": {"method": "best"}}),
        ("n1277", {"arima": "pick", "outliers": True}),
        ("n1277", {"arima": "pick", "outliers": True, "pick": {"fallback": "none"}}),
        ("n1277", {"transform": 0.5, "power_effects": "kept", "outliers": True}),
        ("n0695", {"outliers": True, "critical_value": {"ao": 5, "ls": 2.8}}),
        ("n1056", X13 | {"outliers": True, "critical_value": {"ao": 3.6}}),
        ("n0738", {"arima": "auto", "automatic": {"rules": "x13", "start_with_constant": True}}),
        ("n0750", {"arima": "(2 1 0)(0 1 1)", "canonical": {"extension": "seats"}}),
    ],
)
def test_refits_and_frozen_files_repeat_the_result(tmp_path, id_, stated):
    method = "canonical" if "canonical" in stated else "x12"
    settings = settings_from({"methods": [method]} | STATED | stated, catalogue(), "test")
    series = SERIES[id_]
    first = run_methods(series, settings)
    own = first.primary.decomposition
    (tmp_path / "f.toml").write_text(frozen_text({"s": frozen_of(first)}))
    inputs = JobInputs(frozen=read_frozen(tmp_path / "f.toml", [])["s"])
    prepared = prepare(series, settings)
    for again in (
        run_methods(series, settings, inputs).primary.decomposition,
        fit(prepared.on(series, Hold.EVERYTHING), method, own),
    ):
        np.testing.assert_allclose(again.adjusted, own.adjusted, rtol=1e-6)
        assert again.extra(Model).search.written_limits == own.extra(Model).search.written_limits
