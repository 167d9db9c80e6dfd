"""The calendar and model sections of a book, on ordinary and awkward series."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.pages.book.contents import CHAPTERS, plots
from sitegen.pages.common.equations import Equation
from sitegen.pages.common.views import Table
from tests.figures.made_up import SUBJECT, drawn
from tests.figures.test_every_figure import assert_legible, strings
from tests.support.models import adjust
from tests.support.projects import EXAMPLES, example, invented, run, with_values
from tests.support.sites import Page

pytestmark = pytest.mark.filterwarnings("error")

ALL = {"trading_day": True, "easter": 8, "outliers": True, "backcasts": 4}
# Links from outside hang on these.
ANCHORS = """calendar calendar-effects day-of-week model outliers outlier-tests model-checks
differenced-correlations residual-correlations standardized-residuals residual-quantiles gaps
forecasts forecast-fan backcasts backcast-fan"""


def scaled(factor):
    return replace(invented(), values=invented().values * factor)


def exact(values):
    return Series("exact", "exact", Period.parse("2001-01"), values)


def wild():
    series = invented(years=30)
    places = np.random.default_rng(0).choice(len(series), 90, replace=False)
    return with_values(series, {p: series.values[p] * 1.2 ** (2 + p % 7) for p in places})


CASES = {
    "quarters": (invented(start="2001-Q2"), ALL),
    "three years": (invented(years=3), ALL),
    "three years of quarters": (invented(start="2001-Q2", years=3), {"outliers": True}),
    "65 years": (invented(start="1950-01", years=65), ALL),
    "huge": (scaled(1e13), ALL | {"transform": "none"}),
    "tiny": (scaled(1e-9), ALL | {"transform": "none"}),
    "reciprocal": (invented(), ALL | {"transform": -1, "forecasts": 120}),
    "no coefficients": (invented(), {"arima": "(0 1 0)(0 1 0)", "forecasts": 0}),
    "stock": (invented(), {"trading_day": "stock-one-coefficient", "constant": True}),
    "short span": (invented(), ALL | {"model_span": ["2011-05", "2015-12"], "outlier_span": 9}),
    "events": (invented(), {"events": ["rp2012-01..2012-06", "so2014-03", "io2015-01"]}),
    "constant": (exact(np.full(60, 5.0)), ALL | {"transform": "none"}),
    "zero": (exact(np.zeros(60)), ALL | {"transform": "none"}),
    "straight": (exact(np.arange(1.0, 61)), {"transform": "none", "arima": "(0 1 0)"}),
    "80 outliers": (wild(), {"outliers": ["ao"], "arima": "(0 1 0)(0 1 0)", "critical_value": 2.5}),
}


def sections(series, method="x12", **settings):
    context = BookContext(drawn(adjust(series, method, **settings)), SUBJECT)
    writers = (write for write in CHAPTERS if write is not plots)
    return {found.anchor: found.blocks for write in writers for found in write(context)}


def of_kind(found, kind):
    return [block for blocks in found.values() for block in blocks if isinstance(block, kind)]


def written(found):
    (equation,) = of_kind(found, Equation)
    lines = ("".join(s.text + f"^{s.sup}" * bool(s.sup) for s in line) for line in equation.lines)
    return [line.replace("\xa0", " ") for line in lines]


@pytest.mark.parametrize("case", CASES)
def test_every_block_is_whole_and_legible(case):
    series, settings = CASES[case]
    found = sections(series, **settings)
    assert {"model", "model-checks"} <= set(found)
    assert ("forecasts" in found) == (settings.get("forecasts") != 0)
    texts = written(found)
    for figure in of_kind(found, Figure):
        assert_legible(figure)
        assert figure.sheet.svg()
        texts += strings(figure)
    for table in of_kind(found, Table):
        assert {len(row) for row in table.rows} == {len(table.columns)}
        texts += [table.note, *(cell for row in table.rows for cell in row)]
    assert not [text for text in texts if re.search(r"…|\bnan\b|\binf\b", text)]


def test_anchors():
    anchors = []
    for anchor, blocks in sections(with_values(invented(), {30: np.nan}), **ALL).items():
        anchors += [anchor, *(block.anchor for block in blocks if isinstance(block, Figure))]
    assert anchors == ANCHORS.split()


def test_the_airline_model_reads_as_in_box_and_jenkins():
    assert written(sections(example("airline-passengers"))) == [
        "log y = z",
        "(1 − B)(1 − B^12)z = (1 − 0.402B)(1 − 0.557B^12)a",
    ]


def test_skipped_lags_fixed_coefficients_and_a_power():
    settings = {"arima": "([1 3] 2 0)(0 1 0)", "fixed": {"ar": [-0.5, 0.25]}, "transform": -0.5}
    found = sections(invented(start="2001-Q1"), trading_day=True, **settings)
    assert written(found) == [
        "−(y / m)^−0.5 = calendar + z",
        "(1 + 0.500B − 0.250B^3)(1 − B)^2(1 − B^4)z = a",
    ]
    assert found["model"][-1].rows[1] == ("Autoregressive", "3", "0.2500", "fixed", "–")


def test_an_outlier_is_given_in_percent_under_logs():
    series = invented()
    found = sections(with_values(series, {40: series.values[40] * 1.5}), outliers=True)
    (row,) = found["outliers"][0].rows
    assert row[:4] == ("2013-05", "additive outlier", "found", "irregular")
    assert float(row[4].rstrip("%")) == pytest.approx(50, abs=3)


@pytest.mark.parametrize("method", ["x11", "sabl"])
def test_a_method_without_a_model_shows_the_calendar_if_there_is_one(method):
    found = sections(invented(), method, trading_day=True)
    assert [figure.anchor for figure in found["calendar"]] == ["calendar-effects"]
    assert "model" not in found
    assert "calendar" not in sections(invented(), method)


def test_the_page_and_the_results_hold_the_model(out):
    stated = "transform=log", "arima=(0 1 1)(0 1 1)", "trading_day=false", "easter=false"
    sets = [f"--set={text}" for text in (*stated, "outliers=false")]
    source = EXAMPLES / "airline-passengers.csv"
    assert run("build", source, "-o", out, "--methods", "x12,x11", *sets).exit_code == 0
    folder = out / "series" / "airline-passengers"
    assert "0.557<var>B</var><sup>12</sup>" in (folder / "x12.html").read_text()
    assert "model" not in Page(folder / "x11.html").values("id")
    model = json.loads((folder / "results.json").read_text())["methods"]["x12"]["model"]
    assert model["orders"] == "(0 1 1)(0 1 1)"
    assert [c["value"] for c in model["coefficients"]] == pytest.approx([0.4018, 0.5569], abs=1e-4)
    assert model["log_likelihood"] == pytest.approx(244.70, abs=0.01)
    assert model["forecasts"][0]["period"] == "1961-01"
    assert model["forecasts"][0]["value"] == pytest.approx(450.42, abs=0.01)
