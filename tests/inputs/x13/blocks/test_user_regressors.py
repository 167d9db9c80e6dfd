"""Types, centring, fixed values and tests of `user`, run by the Census program and by sitegen."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.publish import plan
from tests.support.projects import invented
from tests.support.specs import datevalue, largest_gap, run_census

# The likelihood is flat in the seasonal moving average, where the program would stop early.
USUAL = "transform{function=log} arima{model=(0 1 1)(0 1 1)} estimate{tol=1e-9} x11{}\n"


def project_of(folder, arguments):
    """The regressors start in May of an earlier year, and run on past the forecasts."""
    series, random = invented("s", "2000-01", 9), np.random.default_rng(3)
    own = np.column_stack([random.integers(18, 24, 175), random.random(175) < 0.3])
    logs = np.log(series.values) + random.normal(0, 0.01, 108).cumsum() + own[20:128] @ [0.02, 0.05]
    np.savetxt(folder / "own.txt", own)
    (folder / "s.dat").write_text(datevalue(replace(series, values=np.exp(logs))))
    (folder / "s.spc").write_text(
        f"series{{file='s.dat' format='datevalue'}}\n{USUAL}"
        f"regression{{user=(days fair) file='own.txt' start=1998.5\n{arguments}}}"
    )
    return plan.load(folder)


@pytest.mark.parametrize(
    "arguments",
    [
        "usertype=td centeruser=mean",
        "usertype=td centeruser=seasonal",
        "usertype=(holiday ao) centeruser=seasonal",
        "usertype=td centeruser=mean b=(0.03f 0.1)",
        "usertype=td centeruser=mean b=(0.03f -1e-2f)",
        "usertype=(td ao) centeruser=mean variables=(easter[8] ls2003.4) b=(0 0 0.03f 0.1)",
        "usertype=td centeruser=mean variables=(easter[8] ls2003.4) b=(0 0 0.1 0.08f)",
        "usertype=constant",
        "usertype=(seasonal so) centeruser=mean",
        "usertype=(lom lpyear) centeruser=mean",
        "usertype=(holiday holiday2) centeruser=mean aictest=user",
        "usertype=(ls user) aictest=user aicdiff=500",
        "usertype=ao aictest=user b=(0.1f 0) aicdiff=500",
        "usertype=td centeruser=mean aictest=td aicdiff=500",
        "usertype=ao aictest=(td easter user) aicdiff=(-20,,-20,500)",
    ],
)
def test_they_agree_with_the_census_program(tmp_path, arguments):
    (entry,) = project_of(tmp_path, arguments).entries
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < 1e-4


def test_the_program_fits_the_wrong_column_after_a_fixed_regressor_of_another_type(tmp_path):
    """Its "days" is what a model of "fair" alone gives, less the value that was fixed for fair."""

    def coefficient(arguments, name):
        (entry,) = project_of(tmp_path, arguments).entries
        theirs = run_census(tmp_path, entry)
        return entry, theirs.number(next(key for key in theirs.udg if key.endswith(f"${name}")))

    entry, days = coefficient("usertype=(ls ao) b=(0 0.08f)", "days")
    assert "wrong column" in entry.settings.notices[0]
    assert days == pytest.approx(coefficient("b=(0f 0)", "fair")[1] - 0.08, abs=1e-5)


def test_without_centeruser_the_level_moves_as_there_with_a_notice(tmp_path):
    (entry,) = project_of(tmp_path, "usertype=(td ao)").entries
    (notice,) = entry.settings.notices
    assert "line 3: the regressor days has a mean of 20." in notice
    assert largest_gap(tmp_path, entry) < 1e-4


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("b=(0.1f)", "a value for each coefficient"),
        ("b=(0.1f 0 0)", "a value for each coefficient"),
        ("b=(xf 0)", "write numbers"),
        ("centeruser=yes", "one of mean, seasonal"),
    ],
)
def test_a_wrong_argument_is_refused(tmp_path, arguments, advice):
    (tmp_path / "other.dat").write_text(datevalue(invented()))
    (tmp_path / "other.spc").write_text("series{file='other.dat' format='datevalue'} x11{}")
    assert advice in str(project_of(tmp_path, arguments).problems)
