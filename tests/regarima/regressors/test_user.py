"""Users' regressors: centring, and coefficients that are stated."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.centring import level_mean
from sitegen.core.config.frozen import FROZEN_FILE
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.model.coefficients import term_coefficients
from sitegen.inputs.extract import extract
from sitegen.publish import plan
from sitegen.regarima.frozen import record_of
from sitegen.regarima.regressors.user import uncentred
from sitegen.review.adjustment.preparation import prepare
from tests.support.models import adjust
from tests.support.projects import invented, run, write_series
from tests.support.releases import build, configure, data, shorter

EDGES = np.arange("2010-01", "2020-02", dtype="datetime64[M]").astype("datetime64[D]")
DAYS = Series("days", "days", Period(2010, 1, 12), 1.0 * np.busday_count(EDGES[:-1], EDGES[1:]))
TRUE = invented()
SALES = replace(TRUE, values=TRUE.values * np.exp(0.02 * (DAYS.values[: len(TRUE)] - 21.75)))
STATED = 'transform = "log"\narima = "(0 1 1)(0 1 1)"\ntrading_day = false\neaster = false\n'


def project(folder, more="", days=DAYS, component="calendar"):
    own = f'regressors = [{{ file = "days.csv", component = "{component}"{more} }}]\n'
    configure(folder, more=STATED + "outliers = false\n" + own)
    write_series(folder, SALES)
    write_series(folder, days)
    return plan.load(folder).entries[0]


def adjusted(folder, days=DAYS, method="x12", **keys):
    write_series(folder, days)
    own = {"file": str(folder / "days.csv"), "component": "calendar"} | keys
    return adjust(SALES, method, regressors=[own])


def notices(result):
    return [choice.value for choice in result.choices if choice.notice]


def frozen_model(entry, record, level="parameters"):
    settings = entry.settings.model_copy(update={"frozen": level})
    return prepare(entry.series, settings, (record, SALES.end)).model


@pytest.mark.parametrize(
    ("method", "component"), [("x12", "calendar"), ("x11", "calendar"), ("x12", "seasonal")]
)
@pytest.mark.parametrize("keys", [{}, {"centre": "mean"}, {"centre": "season"}])
def test_a_centred_count_keeps_the_level(tmp_path, keys, method, component):
    d = adjusted(tmp_path, method=method, component=component, **keys)
    assert d.adjusted.mean() == pytest.approx(SALES.values.mean(), rel=0.003)
    assert notices(d) == ([] if keys else ["centred"])


def test_false_takes_the_values_as_they_are(tmp_path):
    entry = project(tmp_path)
    model = prepare(SALES, uncentred(entry.settings)).model
    assert (
        uncentred(entry.settings).regressors
        == project(tmp_path, ", centre = false").settings.regressors
    )
    np.testing.assert_array_equal(model.effect("calendar"), model.fit.beta[0] * DAYS.values[:96])
    assert notices(model) == []
    stated = project(tmp_path, ', centre = "season"').settings
    assert uncentred(stated) == stated


@pytest.mark.parametrize(
    ("component", "less"), [("calendar", 21.7), ("trend", 0), ("irregular", 0)]
)
def test_what_does_not_move_the_level_is_left_alone(tmp_path, component, less):
    days = replace(DAYS, values=DAYS.values - less)
    d, plain = (adjusted(tmp_path, days, component=component, **k) for k in ({}, {"centre": False}))
    np.testing.assert_array_equal(d.adjusted, plain.adjusted)
    assert notices(d) == []


def test_months_added_within_a_year_leave_the_mean():
    assert len({level_mean(shorter(DAYS, months)) for months in range(1, 13)}) == 1


def test_centring_by_season_leaves_nothing_of_a_fixed_pattern(tmp_path):
    pattern = replace(DAYS, values=0.1 * DAYS.seasons)
    assert notices(adjusted(tmp_path, pattern, centre="season")) == ["days"]


@pytest.mark.parametrize("hold", Hold)
@pytest.mark.parametrize("centre", ["", ', centre = "season"'])
def test_a_refit_has_the_same_centring_and_coefficient(tmp_path, hold, centre):
    prepared = prepare(SALES, project(tmp_path, centre + ", coefficient = 0.03").settings)
    part = prepared.between(SALES.start + 7, SALES.end + -12, hold).model
    np.testing.assert_array_equal(part.effect("calendar"), prepared.model.effect("calendar")[7:-12])
    (found,) = term_coefficients(part.fit, part.fit.spec.terms[0])
    assert (found.value, found.status, len(part.fit.spec.estimated)) == (0.03, "fixed", 0)


@pytest.mark.parametrize("centre", ["", ', centre = "mean"', ', centre = "season"'])
def test_frozen_means_stay_when_the_regressor_is_extended(tmp_path, centre):
    entry = project(tmp_path, centre, shorter(DAYS, 24))
    before = prepare(SALES, entry.settings).model
    assert run("freeze", tmp_path, "--jobs", 1).exit_code == 0
    entry = project(tmp_path, centre)
    for level in ("parameters", "nothing"):
        after = frozen_model(entry, entry.job_inputs.frozen.model, level)
        np.testing.assert_allclose(after.effect("calendar"), before.effect("calendar"), 0, 1e-10)


def test_frozen_means_of_other_values_are_not_used(tmp_path):
    record = record_of(0.0, prepare(SALES, project(tmp_path).settings).model)
    entry = project(tmp_path, days=replace(DAYS, values=DAYS.values - 21.75))
    assert abs(frozen_model(entry, record).effect("calendar").mean()) < 0.003


def test_a_file_frozen_without_centring_is_followed_with_a_notice(tmp_path):
    entry = project(tmp_path)
    before = prepare(SALES, uncentred(entry.settings)).model
    record = record_of(0.0, before)
    assert list(record.effects) == ["days"]
    after = frozen_model(entry, record, "nothing")
    np.testing.assert_array_equal(after.effect("calendar"), before.effect("calendar"))
    assert notices(after) == ["not centred"]


def test_freezing_again_centres_it(tmp_path):
    for more in (", centre = false", ""):
        project(tmp_path, more)
        assert run("freeze", tmp_path, "--jobs", 1).exit_code == 0
    record = tomllib.loads((tmp_path / FROZEN_FILE).read_text())["series"]["sales"]["model"]
    assert record["effects"]["days, centred on its level"] == [DAYS.values.mean()]


@pytest.mark.parametrize("level", ["parameters", "nothing"])
def test_a_stated_coefficient_beats_a_frozen_one(tmp_path, level):
    record = record_of(0.0, prepare(SALES, project(tmp_path).settings).model)
    fit = frozen_model(project(tmp_path, ", coefficient = 0.03"), record, level).fit
    assert fit.coefficients_of(fit.spec.terms[0]).tolist() == [0.03]


def test_a_stated_coefficient_needs_a_known_scale(tmp_path):
    settings = project(tmp_path, ', centre = "mean", coefficient = 0.02').settings
    model = prepare(SALES, settings.model_copy(update={"transform": "auto"})).model
    assert notices(model) == ["fixed at 0.02"]


@pytest.mark.parametrize("more", ["", ", centre = false", ', centre = "season", coefficient = 0'])
def test_an_extract_gives_the_same_numbers(tmp_path, more):
    entry = project(tmp_path / "whole", more)
    (part := tmp_path / "part").mkdir()
    for name, content in extract(plan.load(tmp_path / "whole"), [entry]).items():
        (part / name).write_bytes(content)
    was, now = (prepare(e.series, e.settings).clean for e in (entry, plan.load(part).entries[0]))
    np.testing.assert_array_equal(now.values, was.values)


def test_a_change_of_centring_is_a_change_of_settings_since_the_last_release(tmp_path):
    source, old, new = (tmp_path / name for name in ("source", "old", "new"))
    project(source, ", centre = false")
    build(source, old)
    project(source, ", coefficient = 0.02")
    build(source, new, "--previous", old)
    changes = data(new, "sales", "changes")
    np.testing.assert_allclose(changes["level_model"], changes["level_revision"], rtol=1e-6)
    assert "would move the level" in (new / "series/sales/index.html").read_text()


@pytest.mark.parametrize("wrong", ["centre = true", 'centre = "seasonal"', 'coefficient = "2"'])
def test_a_wrong_value_is_named(tmp_path, wrong):
    with pytest.raises(sitegen.ConfigError, match=rf"regressors\[1\].{wrong.split()[0]}: found"):
        project(tmp_path, f", {wrong}")
