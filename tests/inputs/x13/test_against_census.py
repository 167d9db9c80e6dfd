"""Specs of our own writing, run as they are by the Census program and by sitegen."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.publish import plan
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.moving_holidays import Easter
from tests.support.projects import invented
from tests.support.specs import datevalue, largest_gap, run_census

LOG = "transform{function=log} "
AIRLINE = "arima{model=(0 1 1)(0 1 1)} "
USUAL = LOG + AIRLINE + "x11{} "


def eventful(start="2000-01", years=12):
    """Weekday and Easter effects, a level shift, a spike and a fading one, on a random walk."""
    series = invented("s", start, years)
    size, steps = len(series), np.arange(len(series))
    logs = np.cumsum(np.random.default_rng(5).normal(0, 0.008, size))
    logs += 0.004 * TradingDay(single=True).columns(series.start, size)[:, 0]
    logs += 0.04 * Easter(8, False).columns(series.start, size)[:, 0]
    logs += 0.1 * (steps >= 30) + 0.12 * (steps == 20)
    logs += 0.15 * (steps >= 40) * 0.7 ** np.maximum(steps - 40, 0)
    return replace(series, values=np.round(series.values * np.exp(logs), 3))


def entry_of(folder, spec, series_args="", series=None):
    series = series or eventful()
    (folder / "s.dat").write_text(datevalue(series))
    head = f"series{{file='s.dat' format='datevalue' period={series.frequency} {series_args}}}\n"
    (folder / "s.spc").write_text(head + spec)
    project = plan.load(folder)
    assert not project.problems
    (entry,) = project.entries
    return entry


def terms(variables, more=""):
    return f"{USUAL} regression{{variables=({variables}) {more}}}"


MONTHLY = [
    "x11{}",
    "transform{} x11{}",
    "transform{function=none} x11{}",
    "transform{function=auto} x11{}",
    "transform{power=1} x11{}",
    "x11{mode=logadd trendma=17 sigmalim=(,3.0)}",
    "x11{mode=add seasonalma=(s3x3 s3x5 s3x9 stable s3x3 s3x3 s3x5 s3x5 s3x1 s3x9 s3x5 s3x5)}",
    AIRLINE + "x11{}",
    AIRLINE + "transform{power=0} x11{seasonalma=msr}",
    AIRLINE + "transform{function=sqrt} x11{}",
    AIRLINE + "transform{function=none} regression{variables=td} outlier{} x11{}",
    USUAL + "outlier{}",
    USUAL + "outlier{types=all critical=3.2 span=(2002.jan,2009.12)}",
    USUAL + "outlier{types=none} forecast{maxlead=30 maxback=12}",
    USUAL + "forecast{maxlead=0}",
    USUAL + "regression{aictest=(td easter)} outlier{types=(ao ls tc)}",
    terms("td easter[8] ao2001.sep LS2002.07 tc2003.5"),
    terms("const td1coef"),
    terms("tdnolpyear lpyear"),
    terms("td1nolpyear lom"),
    terms("tdnolpyear"),
    terms("tdstock[15] easterstock[8]"),
    terms("rp2002.5-2002.9 tl2003.5-2003.8 so2006.3"),
    terms("qi2002.5-2002.10 qd2003.5-2004.1"),
    terms("aos2001.8-2001.10 lss2002.6-2002.7 aos2011.11-0.0"),
    terms("td", "b=(0 0 0 0 0 0)"),
    LOG + "arima{model=([1,3] 1 0)(0,1,1)12} x11{}",
    LOG + "arima{model=(1 1 1)(0 1 1) ar=(0.2f) ma=(,0.9f)} x11{}",
    LOG + "arima{model=(0 1 1)12} x11{}",
    LOG + AIRLINE + "regression{variables=td} outlier{types=all} seats{}",
    AIRLINE + "seats{}",
]


@pytest.mark.parametrize("spec", MONTHLY)
def test_monthly_specs(tmp_path, spec):
    entry = entry_of(tmp_path, spec)
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < 1e-3


@pytest.mark.parametrize(
    "spec", [LOG, "transform{function=auto} regression{aictest=(td easter)} outlier{}"]
)
def test_automatic_models(tmp_path, spec):
    """The seasonal moves, since the Census program takes long to identify a fixed one."""
    series = eventful()
    drift = np.random.default_rng(1).normal(0, 0.015, (12, 12)).cumsum(axis=0).ravel()
    series = replace(series, values=series.values * np.exp(drift))
    entry = entry_of(tmp_path, spec + " automdl{} x11{}", series=series)
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < 1e-3


@pytest.mark.parametrize(
    ("series_args", "spec"),
    [
        ("span=(2001.4, 2010.oct)", terms("td")),
        ("modelspan=(2003.1,)", terms("td ao2001.sep") + "outlier{}"),
        ("span=(,2011.5) modelspan=(,0.dec)", terms("td")),
        ("divpower=2", USUAL),
        ("type=stock", USUAL + "regression{aictest=easter}"),
    ],
)
def test_arguments_of_the_series(tmp_path, series_args, spec):
    entry = entry_of(tmp_path, spec, series_args)
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < 1e-3


@pytest.mark.parametrize(
    "spec", ["x11{}", terms("td1nolpyear loq easter[8] ls1997.3") + "outlier{}"]
)
def test_quarterly_specs(tmp_path, spec):
    entry = entry_of(tmp_path, spec, series=eventful("1990-Q2", 20))
    assert largest_gap(tmp_path, entry) < 1e-3


@pytest.mark.parametrize("types", ["", "usertype=(holiday ls)", "usertype=td"])
def test_own_regressors(tmp_path, types):
    pair = np.column_stack(
        [Easter(8, False).columns(Period(2000, 1, 12), 160), np.arange(160) < 30]
    )
    np.savetxt(tmp_path / "own.txt", pair)
    entry = entry_of(tmp_path, f"{USUAL} regression{{user=(feast step) file='own.txt' {types}}}")
    assert entry.spec_files == ("s.spc", "s.dat", "own.txt")
    assert largest_gap(tmp_path, entry) < 1e-3


def card(year, values, label, left):
    body = "".join(f"{value:6d}" for value in values)
    return f"{label:6}{year % 100:02d}{body}\n" if left else f"{body}{year % 100:02d}{label}\n"


@pytest.mark.parametrize("more", ["", "precision=2", "trimzero=no"])
@pytest.mark.parametrize("form", ["1L", "1r"])
def test_cards_are_read_as_the_program_reads_them(tmp_path, form, more):
    values = np.random.default_rng(0).integers(1, 999_999, (2, 48))
    values[1, :3] = values[1, -5:] = 0
    lines = [
        card(1998 + place, year, label, form == "1L")
        for label, own in zip(("OTHER", "MINE"), values, strict=True)
        for place, year in enumerate(own.reshape(4, 12))
    ]
    (tmp_path / "d.dat").write_text("".join(lines))
    (tmp_path / "s.spc").write_text(f"series{{file='d.dat' format='{form}' name='MINE' {more}}}")
    (entry,) = plan.load(tmp_path).entries
    theirs = run_census(tmp_path, entry)
    assert entry.series.start == theirs.starts["a1"]
    np.testing.assert_allclose(entry.series.values, theirs["a1"], rtol=1e-14)
