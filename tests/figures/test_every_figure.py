"""Every figure, on ordinary and awkward series."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from sitegen.figures.common.figure import Subject
from sitegen.figures.drawing.marks import Shape, Text
from sitegen.methods.sabl import PowerSearch
from tests.figures.made_up import drawn, every_figure, made_up

pytestmark = pytest.mark.filterwarnings("error")

# Links from outside hang on these.
ANCHORS = """adjusted components variability overall-variability raw-and-smooth trend-differences
seasonal-amplitude seasonal-by-season seasonal-boxplots residual-boxplots seasonal-parallel
residual-parallel seasonal-circles residual-circles irregular-spectrum irregular-by-season
irregular-quantiles adjusted-overlaid adjusted-ratio spread trends-overlaid trends-close-up
trend-gaps outliers-found month-plot seasonal-differences ssi periodograms"""

CASES = {
    "ordinary": {},
    "additive": {"power": 1.0, "full": True},
    "square root": {"power": 0.5, "years": 9, "start": "1990-08", "full": True},
    "reciprocal": {"power": -1.5, "years": 9, "level": 1e13},
    "three years": {"years": 3, "start": "1990-12"},
    "three years of quarters": {"years": 3, "start": "1990-Q3", "full": True},
    "110 years": {"years": 110, "start": "1900-06"},
    "110 years of quarters": {"years": 110, "start": "1900-Q1", "power": 1.0},
    "huge": {"years": 6, "level": 1e13, "power": 1.0},
    "tiny": {"years": 6, "level": 1e-9, "power": 1.0},
    "negative": {"years": 6, "level": -40.0, "power": 1.0},
    "narrow": {"years": 6, "level": 1e6, "swing": 1e-7},
    "constant": {"years": 6, "swing": 0.0},
    "zero": {"years": 6, "level": 0.0, "power": 1.0},
}


def texts(figure):
    return [mark for mark in figure.sheet.marks() if isinstance(mark, Text)]


def strings(figure):
    return [text.string for text in texts(figure)]


def assert_legible(figure):
    sheet, extents = figure.sheet, [(text.extent, text.string) for text in texts(figure)]
    for (left, top, right, bottom), string in extents:
        inside = left >= 0 and right <= sheet.width and top >= 0 and bottom <= sheet.height
        assert inside, (figure.anchor, string)
    for (a, first), (b, second) in combinations(extents, 2):
        apart = a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
        assert apart, (figure.anchor, first, second)
    for mark in sheet.marks():
        if isinstance(mark, Shape):
            assert np.all((mark.vertices >= 0) & (mark.vertices <= (sheet.width, sheet.height)))


@pytest.mark.parametrize("case", CASES)
def test_every_figure_is_whole_and_legible(case):
    figures = every_figure([drawn(made_up(**CASES[case], seed=slot), slot) for slot in (0, 1)])
    # Detrending leaves a series of three years too little for a periodogram.
    assert list(figures) == ANCHORS.split()[: -1 if CASES[case].get("years") == 3 else None]
    for figure in figures.values():
        root = ElementTree.fromstring(figure.sheet.svg())
        assert (root.get("width"), root.get("height")) == ("760", str(figure.sheet.height))
        assert "Hardware" in figure.alt
        assert 1 <= len(re.findall(r"\.( |$)", figure.caption)) <= 2
        assert not any(re.search(r"…|\bnan\b|\binf\b|\de[-+]\d", s) for s in strings(figure))
        assert_legible(figure)


def test_twelve_methods_of_mixed_modes_and_spans():
    drawns = [drawn(made_up(8, power=float(slot % 2), seed=slot), slot) for slot in range(11)]
    drawns.append(drawn(made_up(5, "1992-04"), 11, "A variant with a long name " * 6))
    figures = every_figure(drawns)
    assert len(figures["adjusted-ratio"].sheet.panels) == 11
    assert len({panel.y for panel in figures["seasonal-differences"].sheet.panels}) == 1
    for figure in figures.values():
        assert_legible(figure)


def test_methods_without_a_common_year_are_only_overlaid():
    figures = every_figure([drawn(made_up(4)), drawn(made_up(4, "2000-01"), 1)])
    assert "adjusted-overlaid" in figures
    assert "adjusted-ratio" not in figures


@pytest.mark.parametrize("name", ["<b>$x^$ & co", "住宅着工 Ελλάδα", 'a\x00\x1b"\ud800\nb'])
def test_users_text_stays_text(name):
    figures = every_figure([drawn(made_up(4), slot, name) for slot in (0, 1)], Subject(name, name))
    shown = re.sub("[\x00\x1b\ud800\n]", " ", name)
    for anchor in ("adjusted", "adjusted-overlaid"):
        root = ElementTree.fromstring(figures[anchor].sheet.svg())
        assert shown in [element.text for element in root.findall(".//{*}text")]


def test_what_a_decomposition_may_have_is_shown_only_if_it_has_it():
    search = PowerSearch((-1.0, 0.0, 1.0), (0.4, 0.01, 0.5), 0.0)
    full = every_figure([drawn(replace(made_up(9, full=True), extras=(search,)))])
    plain = every_figure([drawn(made_up(9))])
    marks = {"LS 1990-04", "AO 1998-12", "95% interval, adjusted", "Missing, estimated"}
    assert marks <= set(strings(full["adjusted"]))
    assert not any("extreme" in string for string in strings(full["adjusted"]))
    assert not marks & set(strings(plain["adjusted"]))
    assert "Calendar" in strings(full["components"])
    assert "Calendar" not in strings(plain["components"])
    assert "chosen" in strings(full["power"])
    assert "power" not in plain


@pytest.mark.parametrize("power", [0.0, 1.0])
def test_scale_bars_stand_for_one_amount(power):
    figure = every_figure([drawn(made_up(9, power=power))])["components"]
    stated = float(re.search(r"stands for (\S+)", " ".join(strings(figure)))[1])
    for place, panel in enumerate(figure.sheet.panels):
        low, high = panel.y.low, panel.y.high
        reach = 100 * np.log(high / low) if power == 0 and place < 2 else high - low
        length = np.ptp(panel.marks[-1].vertices[:, 1])
        assert length / panel.height * reach == pytest.approx(stated)


def test_a_wild_value_is_drawn_and_named_at_its_month_and_year():
    d = made_up(12, "1990-08", power=1.0)
    bump = 400.0 * (np.arange(len(d)) == 31)
    d = replace(d, original=d.original + bump, adjusted=d.adjusted + bump)
    (panel,) = every_figure([drawn(d)])["irregular-by-season"].sheet.panels
    level = panel.y_pixels(d.irregular[31] + 400)
    named = [text for text in panel.texts if abs(text.y - level) < 5]
    assert [text.string for text in named] == ["1993", "1993"]
    assert [text.x for text in named] == pytest.approx(panel.x_pixels([2, 14]), abs=5)


def test_circles_have_areas_in_proportion_and_rows_of_fifteen_months():
    d = made_up(3, "1990-11", power=1.0)
    seasonal = np.zeros(36)
    seasonal[[0, 3]] = 16.0, 4.0
    d = replace(d, seasonal=seasonal, original=d.adjusted + seasonal)
    (panel,) = every_figure([drawn(d)])["seasonal-circles"].sheet.panels
    small, large = (mark for mark in panel.marks if len(mark.vertices))
    assert large.pen.width == pytest.approx(2 * small.pen.width)
    # February 1991 ends the row of 1990, and is second in its own.
    places = np.column_stack((panel.x_pixels([13, 1]), panel.y_pixels([0, 1])))
    assert small.vertices[::2] == pytest.approx(places, abs=0.06)


def test_figures_average_under_30_kb():
    figures = every_figure([drawn(made_up(seed=slot), slot) for slot in (0, 1)])
    assert np.mean([len(figure.sheet.svg()) for figure in figures.values()]) < 30_000


def test_bytes_are_the_same_in_another_process():
    program = (
        "import sys; from tests.figures.made_up import *; "
        "figures = every_figure([drawn(made_up(9, full=True), slot) for slot in (0, 8)]); "
        "sys.stdout.buffer.writelines(figure.sheet.svg() for figure in figures.values())"
    )
    other = subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parents[2],
        env={**os.environ, "PYTHONHASHSEED": "7"},
        capture_output=True,
        check=True,
        timeout=120,
    )
    figures = every_figure([drawn(made_up(9, full=True), slot) for slot in (0, 8)])
    assert other.stdout == b"".join(figure.sheet.svg() for figure in figures.values())
