import tomllib

import numpy as np
import pytest

from sitegen.core.decomposition import COMPONENTS
from sitegen.publish import plan
from sitegen.review.pipeline import adjust_series
from tests.support.projects import example, invented, run, with_values, write_series
from tests.support.releases import build, configure, results, shorter

FILE = "sitegen.frozen.toml"
HARDWARE = example("hardware-sales")


def frozen(source, series, methods=("x12",), more=""):
    configure(source, methods, more)
    write_series(source, series)
    assert (result := run("freeze", source, "--jobs", 1)).exit_code == 0, result.stderr
    return tomllib.loads((source / FILE).read_text())["series"][series.id]


def outcomes(source, *overrides):
    (entry,) = plan.load(source, overrides).entries
    return {outcome.method: outcome for outcome in adjust_series(entry).outcomes}


def primary(source, *overrides):
    return next(iter(outcomes(source, *overrides).values())).decomposition


def model_of(d):
    return d.extras[0].fit


@pytest.mark.parametrize("name", ["hardware-sales", "variety-stores", "uk-gas", "gaps"])
def test_frozen_and_rebuilt_the_numbers_stay_the_same(tmp_path, name):
    series = with_values(invented(), {30: np.nan, 50: 300}) if name == "gaps" else example(name)
    variant = '[variants.plain]\nmethod = "x12"\ntrading_day = false\ntransform = "none"\n'
    frozen(tmp_path, series, ["all", "plain"], variant)
    free = outcomes(tmp_path, "frozen=off")
    assert {outcome.status for outcome in free.values()} <= {"ok", "skipped"}
    for level in ("parameters", "nothing", "factors"):
        for method, outcome in outcomes(tmp_path, f"frozen={level}").items():
            assert outcome.status == free[method].status, (level, method, outcome.reason)
            for part in (*COMPONENTS, "seasonal_ahead") if outcome.status == "ok" else ():
                was, now = (getattr(o.decomposition, part) for o in (free[method], outcome))
                limit = 1e-10 * np.nanmax(np.abs(was))
                np.testing.assert_allclose(now, was, 0, limit, err_msg=f"{level} {method} {part}")


def test_freezing_keeps_the_fingerprint_and_rewrites_no_file_of_the_users(tmp_path, out):
    source = tmp_path / "source"
    configure(source, ["x12", "canonical"])
    write_series(source, HARDWARE)
    before = {path: path.read_bytes() for path in source.iterdir()}
    build(source, out)
    free = results(out, HARDWARE.id)
    assert run("freeze", source).exit_code == 0
    build(source, out)
    now = results(out, HARDWARE.id)
    assert now["summary"]["fingerprint"] == free["summary"]["fingerprint"]
    assert now["methods"]["x12"]["diagnostics"] == pytest.approx(
        free["methods"]["x12"]["diagnostics"]
    )
    assert {path: path.read_bytes() for path in before} == before
    build(source, out, "--set", "frozen=nothing")
    build(source, out, "--set", "frozen=factors")


def test_by_default_parameters_move_and_only_new_periods_are_searched(tmp_path):
    record = frozen(tmp_path, shorter(HARDWARE, 6))
    spikes = {40: 1.3 * HARDWARE.values[40], 152: 1.3 * HARDWARE.values[152]}
    write_series(tmp_path, with_values(HARDWARE, spikes))
    d = primary(tmp_path)
    found = {f"{o.kind.lower()}{o.period}" for o in d.outliers if o.kind != "extreme"}
    assert found == {*record["model"].get("outliers", ()), "ao1979-09"}
    assert str(model_of(d).spec.orders) == record["model"]["arima"]
    assert np.abs(model_of(d).coefficients - record["model"]["coefficients"]).max() > 1e-3
    assert d.extras[1].selected_filter == record["methods"]["x12"]["seasonal_filter"]


def test_under_nothing_only_the_data_change(tmp_path):
    record = frozen(tmp_path, shorter(HARDWARE, 6))["model"]
    write_series(tmp_path, with_values(HARDWARE, {152: 1.3 * HARDWARE.values[152]}))
    fit = model_of(primary(tmp_path, "frozen=nothing"))
    assert fit.coefficients.tolist() == record["coefficients"]
    effects = {term.label: fit.coefficients_of(term).tolist() for term in fit.spec.terms}
    assert {label: values for label, values in effects.items() if values} == record["effects"]


def test_projected_factors_stand(tmp_path):
    frozen(tmp_path, shorter(HARDWARE, 6))
    then = primary(tmp_path, "frozen=off")
    write_series(tmp_path, today := with_values(HARDWARE, {147: 1.1 * HARDWARE.values[147]}))
    factors = np.append(then.seasonal * then.calendar, then.seasonal_ahead * then.calendar_ahead)
    d = primary(tmp_path, "frozen=factors")
    np.testing.assert_allclose(d.adjusted, today.values / factors[: len(today)], 1e-11)
    np.testing.assert_allclose(d.trend * d.irregular, d.adjusted)


def test_frozen_factors_reach_as_far_as_the_forecasts(tmp_path):
    frozen(tmp_path, shorter(HARDWARE, 18))
    assert run("freeze", tmp_path, "--jobs", 1, "--set", "forecasts=24").exit_code == 0
    then = primary(tmp_path, "frozen=factors", "forecasts=24")
    write_series(tmp_path, HARDWARE)
    d = primary(tmp_path, "frozen=factors", "forecasts=24")
    factors = then.seasonal_ahead * then.calendar_ahead
    np.testing.assert_allclose(d.adjusted[-18:], HARDWARE.values[-18:] / factors[:18], 1e-11)
    np.testing.assert_array_equal(d.seasonal_ahead[:6], then.seasonal_ahead[18:])
    assert len(d.seasonal_ahead) == len(d.calendar_ahead) == 24


def test_factors_that_have_run_out_fail_with_the_remedy(tmp_path):
    frozen(tmp_path, shorter(HARDWARE, 13))
    write_series(tmp_path, HARDWARE)
    outcome = outcomes(tmp_path, "frozen=factors")["x12"]
    assert (outcome.status, "sitegen freeze" in outcome.reason) == ("failed", True)


def test_stated_settings_win_and_an_edit_of_the_file_is_followed(tmp_path):
    record = frozen(tmp_path, HARDWARE)
    d = primary(tmp_path, "trading_day=false", "arima=(1 1 0)(0 1 1)", "x11.seasonal_filter=3x1")
    assert (str(model_of(d).spec.orders), d.extras[1].seasonal_filters[0]) == (
        "(1 1 0)(0 1 1)",
        "3x1",
    )
    assert not any("Trading" in term.label for term in model_of(d).spec.terms)
    chosen, text = record["methods"]["x12"]["seasonal_filter"], (tmp_path / FILE).read_text()
    (tmp_path / FILE).write_text(text.replace(f'"{chosen}"', '"3x15"'))
    assert primary(tmp_path).extras[1].selected_filter == "3x15"


def test_only_leaves_the_other_records(source):
    run("freeze", source, "--jobs", 1)
    before = tomllib.loads((source / FILE).read_text())["series"]
    write_series(source, invented("sales", years=8))
    write_series(source, invented("gas", "2001-Q3", years=10))
    run("freeze", source, "--only", "gas")
    after = tomllib.loads((source / FILE).read_text())["series"]
    assert (after["sales"], after["gas"]["until"]) == (before["sales"], "2011-Q2")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "format = 2", "upgrade sitegen"),
        ("format = 1", "format = ", "not TOML"),
        ('until = "2016-12"', 'until = "2017-12"', "96 values"),
        ("seasonal_ahead", "seasonal_head", "seasonal_ahead"),
    ],
)
def test_a_damaged_file_stops_the_build(tmp_path, old, new, said):
    frozen(source := tmp_path / "source", invented(), ["x11"])
    (source / FILE).write_text((source / FILE).read_text().replace(old, new))
    message = build(source, tmp_path / "site", status=2).stderr
    assert FILE in message and said in message
    assert not (tmp_path / "site").exists()
