"""Axes, panels and painters."""

import io
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfFile, RendererPdf
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import MaxNLocator

from sitegen.figures.drawing.axes import CategoryAxis, LogAxis, NumericAxis, TimeAxis
from sitegen.figures.drawing.painting import Painter
from sitegen.figures.drawing.panel import ABOVE
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.figures.drawing.style import Pen, pen
from sitegen.figures.drawing.text import font_file, lacking, number, text_width


def unit_panel():
    sheet = Sheet()
    return sheet, sheet.panel(Plot(NumericAxis(0, 4), NumericAxis(0, 10), "Title"), 100)


def last_path(sheet):
    return ElementTree.fromstring(sheet.svg()).findall(".//{*}path")[-1].get("d").strip()


def read(written):
    plain = written.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ","))
    return float(plain.replace("×10", "e"))


def test_a_line_is_drawn_where_the_panel_says_and_breaks_at_a_gap():
    sheet, panel = unit_panel()
    panel.line(range(5), [0, 10, np.nan, 5, 10 / 3], Pen())
    assert (panel.x_pixels(1), panel.y_pixels(10)) == (227.5, 26)
    assert last_path(sheet) == "m560 1260 1715-1000m3430 500 1715 167"


@pytest.mark.parametrize("y", [NumericAxis(1, 50), NumericAxis(50, 1), LogAxis(1, 50)])
def test_marks_lie_where_the_panel_says_and_within_it(y):
    sheet, x = Sheet(), np.linspace(-4, 5, 7)
    values = np.array([-np.inf, 0, 0.5, 7, np.nan, 60, np.inf])
    panel = sheet.panel(Plot(NumericAxis(0, 4), y), 100)
    panel.points(x, values, "#000000")
    panel.line(x, values, Pen())
    expected = np.column_stack((panel.x_pixels(x), panel.y_pixels(values)))
    expected = expected[~np.isnan(expected[:, 1])]
    dots, line = sheet.marks()[-2:]
    assert line.vertices == pytest.approx(expected)
    assert dots.vertices[::2].round(1) == pytest.approx(expected.round(1))
    assert np.ptp(line.vertices, axis=0).tolist() == [panel.width, panel.height]


def test_bars_stand_on_their_base():
    sheet, panel = unit_panel()
    panel.bars([1], [5], "#000000", breadth=2)
    assert last_path(sheet) == "m560 1260h3430v-500h-3430z"


def test_a_band_is_one_outline_for_each_run():
    sheet, panel = unit_panel()
    panel.band(range(5), [1, 1, np.nan, 1, 1], 5, "#000000")
    assert last_path(sheet).count("m") == 2


@pytest.mark.parametrize("kind", [NumericAxis, LogAxis])
def test_labels_are_short_and_read_as_their_values(kind):
    random = np.random.default_rng(1)
    for _ in range(500):
        low = 10 ** random.uniform(-12, 15) * (1 if kind is LogAxis else random.choice([-1, 1]))
        high = low + abs(low) * 10 ** random.uniform(-9, 4)
        axis = kind.over(low, high)
        ticks = axis.ticks(random.uniform(80, 300), upright=True)
        factor, _, offset = ticks.note.partition("+")
        scale, origin = read("1" + factor.strip()), read(offset or "0")
        assert len(ticks.values) >= 2
        assert max(map(len, ticks.labels)) <= 7
        found = [read(label) * scale + origin for label in ticks.labels]
        assert axis.fraction(found) == pytest.approx(axis.fraction(ticks.values), abs=1e-3)


@pytest.mark.parametrize("kind", [NumericAxis, LogAxis])
def test_the_labels_of_a_low_panel_stay_apart(kind):
    random = np.random.default_rng(2)
    for low, ratio in 10 ** random.uniform(0.01, 1.5, (500, 2)):
        axis = kind.over(low, low * ratio)
        assert np.diff(axis.fraction(axis.ticks(80, upright=True).values)).min() * 80 >= 10.5


def test_a_label_steps_clear_of_a_curve_and_of_other_labels():
    _, panel = unit_panel()
    panel.keep_clear([0, 4], [2, 2])
    panel.labels([2, 2.1], [1, 1], ["first", "second"], ABOVE)
    first, second = (text.extent for text in panel.texts)
    assert max(first[3], second[3]) < panel.y_pixels(2)
    assert first[2] <= second[0] or second[2] <= first[0]


def test_ticks_are_those_that_matplotlib_chooses():
    random = np.random.default_rng(3)
    for _ in range(1000):
        low, reach, count = random.normal(0, 50), 10 ** random.uniform(-2, 3), random.integers(2, 9)
        locator = MaxNLocator(count, steps=[1, 2, 5, 10], min_n_ticks=3)
        theirs = [v for v in locator.tick_values(low, low + reach) if low <= v <= low + reach]
        ours = NumericAxis(low, low + reach).ticks(22 * count, upright=True).values
        assert ours == pytest.approx(theirs)


def test_widths_are_those_that_freetype_gives():
    font = FT2Font(str(font_file("DejaVuSans.ttf")))
    font.set_size(100, 72)
    for letter in "Wil 09−×…éЖλ":
        assert text_width(letter, 100) == font.load_char(ord(letter)).linearHoriAdvance / 65536
    assert lacking("a住λ") == "住"


def test_time_ticks_are_round_years():
    assert TimeAxis.over(1959.0, 2024.5).ticks(686, False).labels[:3] == ("1960", "1965", "1970")
    assert TimeAxis.over(1990.6, 1993.5).ticks(686, False).labels == ("1991", "1992", "1993")


def test_crowded_categories_are_shortened_and_then_thinned():
    axis = CategoryAxis.of(["Jan", "Feb", "Mar", "Apr"], "JFMA")
    assert axis.ticks(200, False).labels == ("Jan", "Feb", "Mar", "Apr")
    assert axis.ticks(60, False).labels == ("J", "F", "M", "A")
    assert axis.ticks(30, False).labels == ("J", "M")


def test_numbers():
    written = [number(value) for value in (0, -0.5, 1234.5, 100, 2e13, -1.234e-9)]
    assert written == ["0", "−0.5", "1,230", "100", "2×10¹³", "−1.23×10⁻⁹"]


def test_pens_differ():
    assert len({pen(slot) for slot in range(35)}) == 35
    assert len({pen(slot).colour for slot in range(7)}) == 7


def test_a_users_matplotlib_settings_change_nothing():
    usual = unit_panel()[0].svg()
    settings = {"svg.hashsalt": "mine", "font.size": 30, "axes.autolimit_mode": "round_numbers"}
    with matplotlib.rc_context(settings):
        assert unit_panel()[0].svg() == usual


def test_a_job_draws_without_importing_matplotlib():
    script = (
        "import sys, sitegen.publish.building.series_files;"
        "from sitegen.figures.drawing.sheet import Sheet;"
        "Sheet().note('Measured'); sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_the_same_sheet_is_drawn_by_the_pdf_back_end():
    sheet, panel = unit_panel()
    panel.line([0, 1], [0, 10], Pen())
    out = io.BytesIO()
    with matplotlib.rc_context({"pdf.compression": 0}):
        file = PdfFile(out)
        size = sheet.width / 72, sheet.height / 72
        file.newPage(*size)
        renderer = RendererPdf(file, 72, size[1], size[0])
        Painter(renderer, 0, sheet.height).paint(sheet.marks())
        renderer.finalize()
        file.finalize()
    assert b"56 26 m\n227.5 126 l" in out.getvalue()
    assert out.getvalue().count(b"BT") == sheet.svg().count(b"<text")
