"""Prior factors, from specs and from sitegen.toml."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.hold import Hold
from sitegen.core.scale import combine
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.publish import plan
from sitegen.review.adjustment.corrections import CORRECTIONS
from sitegen.review.adjustment.outcomes import run_methods
from tests.support.projects import invented, rows, run, write_series
from tests.support.specs import agreement, datevalue

SALES = invented(years=6)
RATIOS = 1 + 0.2 * np.random.default_rng(3).random((2, len(SALES) + 12)).round(3)
MODEL = "arima{model=(0 1 1)(0 1 1)} "


def data(*columns):
    return f"data=({' '.join(f'{value:.4f}' for value in np.column_stack(columns).ravel())})"


@pytest.mark.parametrize(
    ("transform", "rest"),
    [
        (f"function=log {data(100 * RATIOS[0])}", MODEL + "regression{variables=td} x11{}"),
        (f"function=log mode=ratio type=temporary {data(RATIOS[0])}", MODEL + "x11{}"),
        (
            f"function=log mode=ratio type=temp temppriortrend=yes {data(RATIOS[0])}",
            MODEL + "x11{}",
        ),
        (f"function=none type=temporary {data(20 * RATIOS[0])}", MODEL + "x11{}"),
        (f"mode=ratio start=2009.7 {data(RATIOS[0])}", "x11{}"),
        (data(20 * RATIOS[0]), "x11{mode=add}"),
        (f"mode=(ratio percent) type=(temp perm) {data(RATIOS[0], 100 * RATIOS[1])}", "x11{}"),
        ("mode=ratio type=(perm temp) file=('a.dat' 'b.dat') format='datevalue'", "x11{}"),
        (data(100 * RATIOS[0]), "x11{} force{type=regress target=original}"),
        (data(100 * RATIOS[0]), "x11{} force{type=regress target=both}"),
        (f"function=log type=temp {data(100 * RATIOS[0])}", MODEL + "x11{} force{type=regress}"),
        (f"function=log {data(100 * RATIOS[0])}", MODEL + "x11{} force{target=calendaradj}"),
    ],
    ids=range(12),
)
def test_against_the_census_program(tmp_path, transform, rest):
    for name, values in (("s", SALES.values), ("a", RATIOS[0]), ("b", RATIOS[1])):
        if name == "s" or "a.dat" in transform:
            (tmp_path / f"{name}.dat").write_text(datevalue(replace(SALES, values=values)))
    spec = f"series{{file='s.dat' format=datevalue}} transform{{{transform}}} {rest}"
    (tmp_path / "s.spc").write_text(spec)
    project = plan.load(tmp_path)
    assert not project.problems
    (entry,) = project.entries
    found = agreement(tmp_path, entry)
    assert found.agrees and not found.not_honoured, found


def test_differences_under_logs_are_announced(tmp_path):
    (tmp_path / "s.dat").write_text(datevalue(SALES))
    transform = f"transform{{function=log mode=diff {data(np.log(RATIOS[0]))}}}"
    (tmp_path / "s.spc").write_text(f"series{{file='s.dat' format=datevalue}} {transform} x11{{}}")
    (entry,) = plan.load(tmp_path).entries
    assert "is taken as logs of factors" in entry.settings.notices[0]
    d = run_methods(entry.series, entry.settings).primary.decomposition
    assert d.calendar == pytest.approx(RATIOS[0, : len(d)], rel=1e-4)


def test_an_earlier_archive_lacks_the_file_of_factors(tmp_path, monkeypatch):
    (source := tmp_path / "in").mkdir()
    (source / "s.dat").write_text(datevalue(SALES))
    spec = "series{file='s.dat' format=datevalue} transform{file='p.dat'} x11{}"
    (source / "s.spc").write_text(spec)
    with monkeypatch.context() as earlier:
        earlier.setattr("sitegen.inputs.x13.spec_file.translate_priors", lambda *_: None)
        brief = "--methods=x11", "--set=books=brief", "--set=option_study=false", "--jobs=1"
        run("build", source, "-o", tmp_path / "out", "--archive", tmp_path / "a.zip", *brief)
    assert run("verify", tmp_path / "a.zip", "--recompute", "--jobs=1").exit_code == 1
    monkeypatch.setattr("sitegen.publish.recompute.corrections_since", lambda _: CORRECTIONS)
    result = run("verify", tmp_path / "a.zip", "--recompute", "--jobs=1")
    assert result.exit_code == 0 and "neither read nor archived" in result.output


def project(folder, kind, series=SALES, factors=RATIOS[0], mode="ratio"):
    write_series(folder, replace(series, values=series.values * RATIOS[0, : len(series)]))
    write_series(folder, replace(SALES, id="strike", values=factors))
    (folder / "sitegen.toml").write_text(
        '[defaults]\nmethods = ["x11"]\ntransform = "log"\ntrading_day = false\neaster = false\n'
        "option_study = false\n"
        f'prior_factors = [{{file="strike.csv", mode="{mode}", type="{kind}"}}]'
    )
    return plan.load(folder).entries[-1]


@pytest.mark.parametrize("kind", ["permanent", "temporary", "temporary-trend"])
def test_the_method_its_refits_and_the_diagnostics_see_the_series_without_them(tmp_path, kind):
    entry = project(tmp_path, kind)
    ours = run_methods(entry.series, entry.settings).primary.adjuster
    plain = run_methods(
        SALES, entry.settings.model_copy(update={"prior_data": ()})
    ).primary.adjuster
    assert Evidence.of(ours).decomposition.irregular == pytest.approx(plain.result.irregular)
    span = SALES.start + 5, SALES.end + -7, Hold.PARAMETERS
    for d, without in (
        (ours.result, plain.result),
        (ours.on(*span).result, plain.on(*span).result),
    ):
        factors = RATIOS[0, d.start - SALES.start :][: len(d)]
        assert d.adjusted == pytest.approx(without.adjusted * factors ** (kind != "permanent"))
        assert d.trend == pytest.approx(without.trend * factors ** (kind == "temporary-trend"))
        assert d.original == pytest.approx(combine(d.adjusted, d.seasonal * d.calendar, d.mode))


@pytest.mark.parametrize(
    ("factors", "message"),
    [(RATIOS[0, :60], "has no value for 2015-01"), (RATIOS[0] - 1.1, "give factors above zero")],
)
def test_unusable_factors(tmp_path, factors, message):
    entry = project(tmp_path, "permanent", factors=factors)
    assert message in run_methods(entry.series, entry.settings).primary.reason


def test_frozen_factors_take_the_new_months_prior_factor(tmp_path):
    project(tmp_path, "permanent", replace(SALES, values=SALES.values[:-1]))
    assert run("freeze", tmp_path, "--jobs=1").exit_code == 0
    project(tmp_path, "permanent")
    last = rows(run("adjust", tmp_path, "--jobs=1", "--set", "frozen=factors").stdout)[-1]
    assert float(last["adjusted"]) * float(last["seasonal"]) == pytest.approx(SALES.values[-1])


def test_the_book_the_archive_and_the_next_release(tmp_path):
    source, site, zipped = tmp_path / "in", tmp_path / "out", tmp_path / "a.zip"
    project(source, "temporary", replace(SALES, values=SALES.values[:-1]))
    write_series(source, invented("other"))
    built = run("build", source, "-o", site, "--jobs=1", "--only=sales", "--archive", zipped)
    assert built.exit_code == 0, built.output
    assert 'id="prior-factors"' in (site / "series/sales/x11.html").read_text()
    assert run("verify", zipped, "--recompute", "--jobs=1").exit_code == 0
    project(source, "temporary")
    assert (
        run("build", source, "-o", site, "--jobs=1", "--only=sales", "--previous", zipped).exit_code
        == 0
    )
    assert "other regressors" not in (site / "series/sales/changes.html").read_text()
