"""The options of x11{}, x11regression{} and force{}, run by the Census program and by sitegen."""

import numpy as np
import pytest

from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.forcing import forced
from tests.inputs.x13.test_against_census import AIRLINE, LOG, entry_of, eventful
from tests.support import census
from tests.support.specs import largest_gap

MONTHS, QUARTERS = eventful("2000-04", 11), eventful("1990-Q2", 14)
EVENTS = {12: "ao2001.12 ls2002.10 tc2003.8 rp2005.1-2005.6", 4: "ao1995.2 ls1997.4 tc2000.2"}
both = pytest.mark.parametrize("series", [MONTHS, QUARTERS], ids=["months", "quarters"])


def primary(entry):
    settings = entry.settings.model_copy(update={"methods": entry.settings.methods[:1]})
    return run_methods(entry.series, settings).primary


@both
@pytest.mark.parametrize(
    "arguments",
    [
        "seasonalma=x11default",
        "calendarsigma=all",
        "calendarsigma=signif",
        "calendarsigma=select sigmavec=({listed})",
        "calendarsigma=select",
        "final=ao",
        "final=ls",
        "final=(ao ls tc)",
    ],
)
def test_arguments_of_x11(tmp_path, series, arguments):
    arguments = arguments.format(listed="jan february" if series is MONTHS else "q1")
    model = f"{LOG}{AIRLINE} regression{{variables=({EVENTS[series.frequency]})}}"
    entry = entry_of(tmp_path, f"{model} x11{{{arguments}}}", series=series)
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < 1e-4


@pytest.mark.parametrize(
    ("types", "final"),
    [("user", "user"), ("(user ls)", "user"), ("(user ls)", "ls"), ("td", "user"), ("ao", "ao")],
)
def test_final_follows_the_type_of_a_regressor(tmp_path, types, final):
    steps = np.arange(170)
    np.savetxt(tmp_path / "own.txt", np.column_stack([steps == 20, steps < 30]))
    own = f"regression{{user=(spike step) file='own.txt' usertype={types}}}"
    entry = entry_of(tmp_path, f"{LOG}{AIRLINE}{own} x11{{final={final}}}")
    assert largest_gap(tmp_path, entry) < 1e-4


@both
@pytest.mark.parametrize(
    "arguments",
    [
        "type=denton",
        "type=denton usefcst=no",
        "start={start}",
        "target=calendaradj",
        "type=regress",
        "rho=0.5 lambda=0.5 usefcst=no",
        "rho=0.99 lambda=1 start={start}",
        "type=regress lambda=-1 target=both usefcst=no",
    ],
)
def test_arguments_of_force(tmp_path, series, arguments):
    arguments = arguments.format(start="october" if series is MONTHS else "q3")
    spec = f"{LOG}{AIRLINE} regression{{variables=td}} x11{{}} force{{{arguments} save=saa}}"
    entry = entry_of(tmp_path, spec, series=series)
    assert entry.settings.notices == ()
    d, theirs = primary(entry).decomposition, census.run(series, spec)["saa"]
    np.testing.assert_allclose(forced(d, entry.settings), theirs, rtol=1e-5)


@both
@pytest.mark.parametrize(
    "spec",
    [
        "x11{} x11regression{variables=td}",
        "x11{mode=add} x11regression{variables=(td easter[8]) critical=2.8}",
        "x11{mode=logadd} x11regression{variables=td sigma=2}",
        "x11{} x11regression{variables=td prior=yes}",
        "x11{} x11regression{variables=easter[8]}",
        "x11{} x11regression{variables=td aictest=easter}",
        "x11{} x11regression{variables=(td easter[8]) aictest=(td easter)}",
        LOG + AIRLINE + "outlier{} x11{} x11regression{variables=(td easter[3])}",
    ],
)
def test_the_regression_on_the_irregular(tmp_path, series, spec):
    entry = entry_of(tmp_path, spec, series=series)
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < (1e-4 if "arima" in spec else 1e-7)


@both
@pytest.mark.parametrize("kind", ["denton", "regress"])
def test_seats_forces_three_years_of_forecasts(tmp_path, series, kind):
    spec = f"{LOG}{AIRLINE} regression{{variables=td}} seats{{}} force{{type={kind} save=saa}}"
    entry = entry_of(tmp_path, spec, series=series)
    d, theirs = primary(entry).decomposition, census.run(series, spec)["saa"]
    assert (theirs == 0).any() == any("are zeros" in notice for notice in entry.settings.notices)
    np.testing.assert_allclose(forced(d, entry.settings), theirs, rtol=1e-4)


@pytest.mark.parametrize("target", ["permprioradj", "both"])
def test_forecasts_forced_to_zero_are_followed_with_a_warning(tmp_path, target):
    spec = f"{LOG}{AIRLINE} x11{{}} force{{type=regress target={target} save=saa}}"
    entry = entry_of(tmp_path, spec, series=MONTHS)
    d, settings = primary(entry).decomposition, entry.settings
    assert "do not publish" in settings.notices[0]
    np.testing.assert_allclose(forced(d, settings), census.run(MONTHS, spec)["saa"], rtol=1e-5)
    sound = settings.force.model_copy(update={"zero_forecasts": False})
    mended = forced(d, settings.model_copy(update={"force": sound}))
    np.testing.assert_allclose(mended, d.adjusted, rtol=0.02)


@both
@pytest.mark.parametrize("target", ["original", "calendaradj", "permprioradj", "both"])
def test_targets_beside_prior_factors(tmp_path, series, target):
    factors = np.random.default_rng(0).integers(95, 110, 2 * (len(series) + 12))
    priors = f"data=({' '.join(map(str, factors))}) type=(permanent temporary)"
    spec = f"transform{{function=log {priors}}} {AIRLINE} regression{{variables=td}} x11{{}}"
    spec = census.wrap(f"{spec} force{{rho=0.9 target={target} usefcst=no save=saa}}")
    entry = entry_of(tmp_path, spec, series=series)
    assert entry.settings.notices == ()
    d, theirs = primary(entry).decomposition, census.run(series, spec)["saa"]
    np.testing.assert_allclose(forced(d, entry.settings), theirs, rtol=1e-4)
