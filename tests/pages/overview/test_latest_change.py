"""The overview's sentences and tables, against arithmetic done by hand and the data files."""

import html
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.decomposition import Decomposition, Interval, Outlier
from sitegen.core.events import Event
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import combine, neutral
from sitegen.diagnostics import latest_change as latest
from sitegen.diagnostics.stability import revisions
from sitegen.figures.drawing.marks import in_pixels
from sitegen.figures.overview.latest_change import Bar, split_chart
from sitegen.figures.overview.main_chart import main_chart
from sitegen.pages.guide.glossary import GLOSSARY
from sitegen.pages.guide.term_links import pieces
from sitegen.pages.overview import latest_change, recent_periods
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.pages.overview.answers import answers
from sitegen.pages.rendering.colours import readable
from tests.figures.made_up import SUBJECT, drawn
from tests.figures.test_every_figure import assert_legible, strings
from tests.pages.diagnostics.test_contents import CASES, page, review_of

pytestmark = pytest.mark.filterwarnings("error")


def by_hand(adjusted, seasonal=(), calendar=(), mode="multiplicative", end="2024-01"):
    """`seasonal` and `calendar` give the last values, and the earlier ones are neutral."""
    adjusted, last = np.array(adjusted, dtype=float), Period.parse(end)
    none, ahead = (np.full(count, neutral(mode)) for count in (len(adjusted), last.frequency))
    seasonal, calendar = (np.append(none[len(part) :], part) for part in (seasonal, calendar))
    original = combine(combine(adjusted, seasonal, mode), calendar, mode)
    return Decomposition(
        *("hand", last + (1 - len(adjusted)), mode, float(mode == "additive"), original, adjusted),
        *(adjusted, seasonal, calendar, none, ahead, ahead),
    )


def told(d, seasonal=True, units=""):
    amounts = AmountFormat.of(d, units)
    found = latest.split(d, amounts.measure)
    head = latest_change.headline(d, found, amounts, seasonal)
    rest = " ".join(latest_change.account(d, found, amounts, seasonal))
    return f"{head.before} {head.change}{head.after} {rest}"


def answer(term, *methods, history=None, seasonal=True):
    drawns = [drawn(d, slot) for slot, d in enumerate(methods)]
    found = answers(drawns, history, AmountFormat.of(methods[0], ""), seasonal)
    return next(f"{each.verdict}. {each.text}" for each in found if each.term == term)


def ending(*values):
    return by_hand(values, seasonal=[1.1])


def text_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]+>", "", markup.replace("</p>", " "))).split())


def test_a_raw_fall_can_be_an_adjusted_rise():
    # 1,200 becomes 1,020 × 0.9 × 1.01 = 927.18.
    assert told(by_hand([1000, 1020], [1.2, 0.9], [1.01]), units="tonnes") == (
        "In January 2024 the seasonally adjusted figure rose by 2.0%, to 1,020 (tonnes). The raw "
        "figure fell by 22.7% from December 2023. The usual season alone would have brought a fall "
        "of 25.0%, and the calendar a rise of 1.0%. That leaves an adjusted change of +2.0%."
    )


def test_quarters_that_cross_zero_have_amounts_and_no_percentages():
    assert told(by_hand([1500, -1500], [-400, 600], mode="additive", end="2024-Q1")) == (
        "In the first quarter of 2024 the seasonally adjusted figure fell by 3,000, to −1,500. The "
        "raw figure fell by 2,000 from the fourth quarter of 2023. The usual season alone would "
        "have brought a rise of 1,000. That leaves an adjusted change of −3,000."
    )


def test_a_positive_additive_series_also_has_the_percentage_of_the_index():
    assert "rose by 50, or 2.5%, to 2,050." in told(by_hand([2000, 2050], [300], mode="additive"))


@pytest.mark.parametrize(
    ("last", "words"),
    [(1000.2, "rose by 0.02%"), (999.99, "fell by 0.001%"), (1000 + 1e-10, "was unchanged, at")],
)
def test_a_small_change_is_never_a_rise_of_nothing(last, words):
    assert words in told(ending(1000, last))


@pytest.mark.parametrize(("place", "period"), [(-2, "December 2023"), (-1, "January 2024")])
def test_a_change_beside_a_gap_says_so_and_has_no_interval(place, period):
    d = by_hand(range(1000, 1200, 10), [0.9, 1.0, 1.1])
    gap = np.arange(20) == 20 + place
    d = replace(
        d,
        original=np.where(gap, np.nan, d.original),
        adjusted=np.where(gap, np.nan, d.adjusted),
        intervals=(Interval("change", 0.95, d.trend - 1, d.trend + 1),),
    )
    assert f"There is no value for {period}, so the change rests on an estimate." in told(d)
    assert answer("interval", d).startswith("No interval")
    assert answer("unusual", d).startswith("That cannot be said")
    since = "From November 2023, which was observed, the adjusted figure rose by 1.7%."
    assert (since in told(d)) == ("by an estimated 0.8%" in told(d)) == (place == -2)
    assert ("figure is missing" in told(d)) == (place == -1)
    row = recent_periods.last_periods(d, AmountFormat.of(d, "")).rows[-1 - place]
    assert (row[1].small, row[4]) == ("estimate", "missing")


def test_a_series_that_is_not_seasonal_leads_with_its_raw_change():
    text = told(by_hand([1000, 990], [1.03]), seasonal=False)
    assert text.startswith("In January 2024 the figure rose by 2.0%, to 1,020. The tests find no")
    assert "usual season" not in text and "adjusted change of −1.0%" in text
    d = by_hand([1000, 1010] * 10, [2.0])
    assert answer("unusual", d).startswith("No")
    assert answer("unusual", d, seasonal=False).startswith("Yes, unusually high")


def test_rounding_error_beside_zeros_does_not_set_the_decimals():
    d = by_hand([500] + [1e-12] * 13, [-1e-12] * 13, mode="additive")
    assert "was unchanged, at 0.00." in told(d, seasonal=False)


def test_an_outlier_at_the_end_is_named():
    d = ending(1000, 1500)
    assert "outlier" not in told(replace(d, outliers=(Outlier("extreme", d.end, 0.4),)))
    assert "treated as an outlier" in told(replace(d, outliers=(Outlier("AO", d.end, 0.4),)))


@pytest.mark.parametrize(
    ("last", "text"),
    [
        (3000, "No, within the usual range. Of the 40 adjusted changes before it, 36 lay between"),
        (3950, "Yes, unusually high. Only 1 of the 40 adjusted changes before it was as high."),
        (0, "Yes, unusually low. None of the 40 adjusted changes before it was as low."),
    ],
)
def test_unusual_is_judged_against_the_last_ten_years(last, text):
    changes = [-9e4, 9e4, *np.random.default_rng(0).permutation(np.arange(100, 4001, 100)), last]
    said = answer("unusual", by_hand(np.cumsum([0, *changes]), [5], mode="additive", end="2024-Q1"))
    assert said.startswith(text) and said.endswith("between +300 and +3,800.")


def test_a_few_changes_do_not_say_what_is_usual():
    assert answer("unusual", ending(*range(1, 10))).startswith("Too soon to say")


def with_interval(d, component, low, high):
    ends = (np.full(len(d), float(end)) for end in (low, high))
    return replace(d, intervals=(Interval(component, 0.95, *ends),))


def test_an_interval_is_credited_to_the_method_that_gives_it():
    d, other = ending(1000, 1020), with_interval(ending(500, 515), "change", 505, 525)
    level = with_interval(d, "adjusted", 1001, 1039)
    assert answer("interval", level, other).startswith(
        "Very likely a rise. Another method, Method 1, puts the change at +3.0%, with a 95% "
        "interval from +1.0% to +5.0%."
    )
    assert answer("interval", ending(1000, 990), other).startswith("Not sure")
    assert answer("interval", with_interval(d, "change", 990, 1050), other).startswith(
        "Within the margin of error. The 95% interval for the adjusted change runs from −1.0% to"
    )
    assert "adjusted level runs from 1,001 to 1,039" in answer("interval", level, d)


def test_methods_are_counted_only_where_they_cover_the_period():
    up, down, earlier = ending(100, 102), ending(100, 99), by_hand([5, 1], end="2023-12")
    assert answer("agreement", up, up, earlier) == "Yes, both show a rise. Each puts it at +2.0%."
    assert answer("agreement", up, down, up, up) == (
        "Mostly: 3 of 4 show a rise. Method 1 does not. Estimates run from −1.0% to +2.0%."
    )
    assert answer("agreement", down, up, up).startswith("No: 1 of 3 shows a fall")
    assert answer("agreement", up, earlier).startswith("There is only one")


@pytest.mark.parametrize(
    ("mode", "shift", "size"),
    [
        ("multiplicative", 0, "1.5 percentage points"),
        ("additive", 0, "15"),
        ("additive", -3e3, "15"),
    ],
)
def test_revisions_are_in_the_terms_of_the_change(mode, shift, size):
    # The first change was put at −20 and is now +10; the second has not been revised.
    whole = by_hand(np.add([1000, 1010, 1030], shift), [1.1], mode=mode)
    first = by_hand(np.add([1000, 980], shift), mode=mode, end="2023-12")
    said = answer("revision", whole, history=revisions.history(whole, [first, whole], Hold.NOTHING))
    assert said.startswith(f"By about {size}.") and "1 of them changed direction" in said
    assert "not measured" in answer("revision", whole)


@pytest.mark.parametrize("case", CASES)
def test_the_page_agrees_with_the_decomposition(case):
    d, markup = review_of(case).primary.decomposition, page(case, "index")
    assert not re.search(r"\b(nan|inf|None)\b(?! of)", text_of(markup))
    assert ("month" in text_of(markup.split('id="grade"')[0]).lower()) == (d.frequency == 12)
    rows = re.findall(r'<tr><th scope="row">(\d{4}-\w+)</th><td[^>]*>([^<]+)', markup)
    shown = np.array([float(cell.replace(",", "").replace("−", "-")) for _, cell in rows])
    assert [period for period, _ in rows[:13]] == list(map(str, d.periods[:-14:-1]))
    decimals = len(rows[0][1].partition(".")[2])
    assert list(shown[:13]) == [round(v, decimals) for v in d.adjusted_filled[:-14:-1].tolist()]
    if latest.is_unadjusted(d):
        assert len(rows) == 13 and "Nothing was taken out" in markup and "revised" not in markup
    else:
        assert [period for period, _ in rows[13:]] == [
            str(d.end + k) for k in range(1, d.frequency + 1)
        ]
        decimals = 4 if d.mode == "multiplicative" else decimals
        assert list(shown[13:]) == [round(v, decimals) for v in d.seasonal_ahead.tolist()]
    data = json.loads(html.unescape(re.search('data-chart="([^"]+)"', markup)[1]))
    assert data["curves"][1]["values"] == pytest.approx(d.adjusted_filled, abs=1e-4)
    assert data["gaps"] == np.flatnonzero(np.isnan(d.original)).tolist()


@pytest.mark.parametrize("case", CASES)
def test_the_parts_make_up_the_raw_change(case):
    d = review_of(case).primary.decomposition
    measure = latest.ChangeScale.of(d)
    found = latest.split(d, measure)
    parts = np.array([found.season, found.calendar, found.adjusted])
    whole = 100 * (np.prod(1 + parts / 100) - 1) if measure.percent else parts.sum()
    assert whole == pytest.approx(found.raw, abs=1e-7)


def test_stated_events_are_marked_once_beside_the_outliers_found():
    d = ending(*range(1000, 1040))
    events = [Event.parse("ao2022-03..2022-04")]
    found = [("LS", "2021-05"), ("AO", "2022-03"), ("AO", "2022-04"), ("extreme", "2023-01")]
    d = replace(d, outliers=tuple(Outlier(kind, Period.parse(at), -1) for kind, at in found))
    assert recent_periods.marked(d, events) == [
        ("2021-05", "a lasting shift in the level, downward (LS)", "found in the data"),
        ("2022-03 to 2022-04", "a run of unusual values (AO)", "stated by the analyst"),
    ]
    figure = main_chart(drawn(d), SUBJECT, events)
    (panel,) = figure.sheet.panels
    across = in_pixels(panel.ground)[0][:, 0]
    assert "Stated event" in strings(figure)
    assert [across.min(), across.max()] == pytest.approx(
        panel.x_pixels(2022 + np.r_[1.5, 3.5] / 12)
    )


@pytest.mark.parametrize("values", [(-13.6, -10.4, -2.9), (0, 0, 0), (4e12, 9e12, -5e12)])
def test_the_bars_are_in_proportion_and_clear_of_their_labels(values):
    figure = split_chart([Bar("Adjusted change", v, f"{v:+,.0f}") for v in values], "")
    (panel,) = figure.sheet.panels
    bars = np.array([vertices[:2, 0] for vertices in in_pixels(panel.marks[:3])])
    lengths = bars[:, 1] - bars[:, 0]
    assert lengths * values[0] == pytest.approx(lengths[0] * np.array(values))
    assert bars.max() < min(text.extent[0] for text in panel.texts[1::2])
    assert_legible(figure)


def test_a_term_is_linked_once_and_the_text_is_kept():
    text = "The trend's Midmean, a level shift and another midmean; no outlierish <b>."
    assert "".join(words for words, _ in pieces(text)) == text
    assert [each for each in pieces(text) if each[1]] == [
        ("Midmean", "midmean"),
        ("level shift", "level-shift"),
    ]
    assert ("trend", "trend") in pieces(text, basic=True)
    anchors = [term.anchor for terms in GLOSSARY.values() for term in terms]
    assert len(anchors) == len(set(anchors))


def test_a_light_accent_is_darkened_for_text():
    assert readable("#1f4e79") == "#1f4e79"
    # WCAG's lightest grey that passes on white is #767676.
    assert "#606060" < readable("#ffffff") < "#767676"
