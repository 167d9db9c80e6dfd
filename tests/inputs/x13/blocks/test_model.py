"""automdl{}, pickmdl{}, critical values, other powers and SEATS, against the Census program."""

import re

import numpy as np
import pytest

from sitegen.core.version import __version__
from sitegen.publish import plan
from sitegen.review.adjustment.corrections import settings_as_of
from sitegen.review.adjustment.decomposing import decompose
from tests.inputs.x13.test_against_census import AIRLINE, LOG, entry_of, eventful
from tests.support import m3
from tests.support.specs import datevalue, largest_gap

MODELS = "(2 1 0)(0 1 1) X\n(0,1,1)(0,1,1)4 *  # the default\n(1 1 1)(1 0 0)\n"


def m3_series(id_):
    return next(series for series in m3.everything(4) if series.id == id_)


def adjusted(entry, settings=None):
    return decompose(entry.series, entry.settings.methods[0], settings or entry.settings).adjusted


def agreeing(folder, spec, series=None):
    entry = entry_of(folder, spec, series=series)
    assert entry.settings.notices == ()
    assert largest_gap(folder, entry) < 1e-3
    return entry


def differ(first, second):
    return np.abs(first / second - 1).max() > 2e-3


@pytest.mark.parametrize(
    ("id_", "spec"),
    [
        ("n0750", "automdl{<maxorder=(3 1)>}"),
        ("n1258", "automdl{<maxorder=(,2)>}"),
        ("n0695", "automdl{<maxorder=(1 0)>}"),
        ("n0666", "automdl{<maxdiff=(1 0)>}"),
        ("n0746", "automdl{<diff=(1 1)>}"),
        ("n0745", "automdl{<mixed=no>}"),
        ("n1376", "automdl{<balanced=yes>}"),
        ("n0695", "automdl{<acceptdefault=yes>}"),
        ("n0738", "automdl{} <regression{variables=const}>"),
        ("n0666", "pickmdl{mode=both <method=best>}"),
        ("n0739", "pickmdl{<qlim=30>}"),
        ("n0750", "pickmdl{<overdiff=.3>}"),
        ("n0666", "pickmdl{<fcstlim=0.1>} outlier{}"),
        ("n0739", "pickmdl{method=best <outofsample=yes>}"),
        ("n0743", "pickmdl{method=best <identify=all>} outlier{}"),
        ("n1277", "pickmdl{file='m.mdl'} outlier{} <regression{variables=td1coef}>"),
        ("n1277", "pickmdl{file='m.mdl'} outlier{} <regression{}>"),
        ("n0695", AIRLINE + "outlier{types=all critical=(<5> 2.8)}"),
    ],
)
def test_an_option_changes_the_figures_as_in_the_program(tmp_path, id_, spec):
    """The option stands between < and >."""
    series, spec = m3_series(id_), LOG + "x11{} " + spec
    if "m.mdl" in spec:
        (tmp_path / "m.mdl").write_text(MODELS)
    entry = agreeing(tmp_path, re.sub("[<>]", "", spec), series)
    without = entry_of(tmp_path, re.sub("<.*>", "", spec), series=series)
    assert differ(adjusted(entry), adjusted(without))


@pytest.mark.parametrize(
    ("id_", "spec"),
    [
        ("n0750", LOG + "automdl{} x11{}"),
        ("n0988", LOG + "automdl{} x11{}"),
        ("", AIRLINE + "transform{function=sqrt} regression{variables=td} outlier{} x11{}"),
        ("", AIRLINE + "transform{function=sqrt} regression{aictest=td} x11{}"),
        ("", AIRLINE + "transform{power=0.3} regression{variables=td} x11{mode=add}"),
        ("", AIRLINE + "transform{function=inverse} regression{variables=ls2002.7} x11{}"),
        ("n0750", LOG + "arima{model=(2 1 0)(0 1 1) ar=(0.5f -0.4f) ma=0.7f} seats{qmax=9999}"),
    ],
)
def test_the_programs_own_ways_and_the_earlier_numbers(tmp_path, id_, spec):
    entry = entry_of(tmp_path, spec, series=m3_series(id_) if id_ else None)
    assert largest_gap(tmp_path, entry) < 1e-4
    assert settings_as_of(__version__, entry.settings) == entry.settings
    earlier = adjusted(entry, settings_as_of("0.1.0", entry.settings))
    assert np.abs(adjusted(entry) / earlier - 1).max() > 1e-3


@pytest.mark.parametrize(
    ("spec", "models", "said"),
    [
        ("automdl{maxorder=(5 1)}", "", "line 2: found automdl{maxorder=.*up to 4"),
        ("automdl{maxorder=3}", "", "line 2: .*a regular and a seasonal whole number"),
        ("automdl{diff=(1,)}", "", "line 2: .*a regular and a seasonal whole number"),
        ("automdl{maxdiff=(1.5 1)}", "", "line 2: .*whole number"),
        ("pickmdl{qlim=101}", "", "line 2: found pickmdl{qlim=101}.*0 to 100"),
        ("pickmdl{file='lost.mdl'}", "", "line 2: lost.mdl: there is no such file"),
        ("pickmdl{file='m.mdl'}", "# none", "line 2: m.mdl: list 1 to 100"),
        ("pickmdl{file='m.mdl'}", "(0 1 1) X\n" * 101, "line 2: m.mdl: list 1 to 100"),
        ("pickmdl{file='m.mdl'}", "(0 1 1) X\nairline", "line 2: m.mdl: line 2: found airline"),
        ("pickmdl{file='m.mdl'}", "(0 1 1) X\n(0 1)", "line 2: m.mdl: line 2: .*not a model"),
        (AIRLINE + "outlier{critical=(3 1)}", "", "line 2: found outlier{critical.*2 to 100"),
    ],
)
def test_faults_name_their_line(tmp_path, spec, models, said):
    (tmp_path / "s.dat").write_text(datevalue(eventful()))
    (tmp_path / "s.spc").write_text(f"series{{file='s.dat' format=datevalue}} x11{{}}\n{spec}")
    if models:
        (tmp_path / "m.mdl").write_text(models)
    (problem,) = plan.load(tmp_path).problems
    assert re.match(said, problem.message)


@pytest.mark.parametrize(
    ("spec", "named"),
    [("x11{mode=add} regression{aictest=td}", "leap-year ratios"), ("seats{}", "with seats{}")],
)
def test_the_programs_slips_under_other_powers_are_named(tmp_path, spec, named):
    (notice,) = entry_of(tmp_path, AIRLINE + "transform{function=sqrt} " + spec).settings.notices
    assert named in notice
