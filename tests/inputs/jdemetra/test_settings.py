"""The translation of specifications, as versions 2 and 3 save them."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.signal import lfilter

from sitegen.core.period import Period
from sitegen.methods.x11 import X11Options
from sitegen.publish import plan
from sitegen.regarima.model import Model
from sitegen.review.adjustment.outcomes import run_methods
from tests.support.projects import invented, with_values
from tests.support.workspaces import (
    coefficient,
    coefficients,
    item,
    span,
    tramo,
    translated,
    write_workspace,
    x13,
)

LOG = {"function": "Log"}
STRIKES = replace(invented("days lost", "2009-01", 10), values=np.arange(120.0) % 5)


def adjusted(entry):
    settings = entry.settings.model_copy(update={"methods": entry.settings.methods[:1]})
    return run_methods(entry.series, settings).primary.decomposition


def test_only_fixed_coefficients_are_held_and_their_signs_are_turned(tmp_path):
    arima = {"phi": coefficients(0.3, -0.1, kind="Fixed"), "d": 0, "btheta": coefficients(-0.6)}
    spec = x13(arima=arima | {"mu": coefficient(0.5)}, automdl={"enabled": False})
    settings = translated(tmp_path, spec).settings
    assert (str(settings.arima), settings.constant) == ("(2 0 0)(0 1 1)", True)
    assert (settings.fixed.ar, settings.fixed.sma, settings.notices) == ((-0.3, 0.1), (), ())
    saved = translated(tmp_path, spec, overrides=["files.coefficients=saved"]).settings.fixed
    assert (saved.sma, saved.constant) == ((0.6,), (0.5,))


@pytest.mark.parametrize(
    ("name", "method", "arima", "days", "tests"),
    [
        ("X11", "x11", "auto", False, ""),
        ("X13[RSA0]", "x12", "(0 1 1)(0 1 1)", False, ""),
        ("TS[RSA1]", "canonical", "(0 1 1)(0 1 1)", False, ""),
        ("RSA2c", "x12", "(0 1 1)(0 1 1)", "one-coefficient", "trading_day easter"),
        ("X13[RSA3]", "x12", "auto", False, ""),
        ("RSA4", "canonical", "auto", "one-coefficient", "trading_day month_length easter"),
        ("RSA5c", "x12", "auto", True, "trading_day easter"),
        ("RSAfull", "canonical", "auto", True, "trading_day_form month_length holidays"),
    ],
)
def test_named_specifications(tmp_path, name, method, arima, days, tests):
    (entry,) = plan.load(write_workspace(tmp_path, [item(point=None, domainspec=name)])).entries
    own, is_open = entry.settings, name not in ("X11", "X13[RSA0]")
    assert (own.methods[0], str(own.arima), own.trading_day) == (method, arima, days)
    assert own.aicc_tests == tuple(tests.split())
    assert (own.transform == "auto", bool(own.outliers)) == (is_open, is_open)
    assert any("TRAMO's" in notice for notice in own.notices) == is_open
    assert bool(own.constant) == (method == "canonical" or (is_open and arima == "auto"))


@pytest.mark.parametrize(
    ("selection", "ends"),
    [
        ("<from>2011-01-01</from>", ("2011-01", "")),
        ("<from>2011-01-02</from>", ("2011-02", "")),
        ("<to>2015-12-30</to>", ("", "2015-11")),
        (
            "<between><start>2011-01-01</start><end>2015-12-31</end></between>",
            ("2011-01", "2015-12"),
        ),
        ("<first>48</first>", ("", "2014-06")),
        ("<last>48</last>", ("2013-01", "")),
        ("<excluding><nfirst>1</nfirst><nlast>2</nlast></excluding>", ("2010-08", "2016-10")),
    ],
)
def test_the_models_span_is_counted_within_the_series(tmp_path, selection, ends):
    spec = x13(basic={"span": span("<from>2010-07-01</from>")}, esimate={"span": span(selection)})
    settings = translated(tmp_path, spec).settings
    assert tuple(str(end or "") for end in settings.model_span) == ends
    assert str(settings.span[0]) == "2010-07"


def test_forecasts_rest_on_data_before_the_models_span(tmp_path):
    arima = {"theta": coefficients(-0.3, kind="Fixed"), "btheta": coefficients(-0.9, kind="Fixed")}
    spec = x13(arima=arima, esimate={"span": span("<last>36</last>")})
    cases = (spec, ()), (x13(arima=arima), ()), (spec, ["forecast_from=model_span"])
    own, whole, census = (
        adjusted(translated(tmp_path, each, overrides=changes)).adjusted for each, changes in cases
    )
    assert own == pytest.approx(whole, rel=1e-10) and own != pytest.approx(census, rel=1e-5)


def test_both_versions_state_the_same_events(tmp_path):
    old = {
        "outliers": ["LS.2012-03-01", "TC.2013-01-01"],
        "ramps": ["rp.2014-02-01.2014-05-31"],
        "fixedcoefficients": {"LS (2012-03-01)": 0.1, "rp$2014-02-01$2014-05-31": 0.2},
    }
    new = {
        "outlier1": {"type": "LS", "pos": "2012-03-01", "coef": coefficient(0.1, "Fixed")},
        "outlier2": {"type": "TC", "pos": "2013-01-01", "rate": 0.7, "coef": coefficient(3.0)},
        "ramp1": {"start": "2014-01-01", "end": "2014-06-01", "coef": coefficient(0.2, "Fixed")},
    }
    first, second = (translated(tmp_path, x13(regression=each)).settings for each in (old, new))
    assert list(map(str, first.events)) == ["ls2012-03", "tc2013-01", "rp2014-01..2014-06"]
    assert [each.size for each in first.fixed.events] == [0.1, 0.2]
    assert (first.events, first.fixed, ()) == (second.events, second.fixed, second.notices)


def column_of(entry, first, count):
    ((series, regressor),) = entry.settings.regressor_data
    return series.values[Period.parse(first) - series.start :][:count].tolist(), regressor.component


def test_an_intervention_is_filtered_and_its_planted_size_is_found(tmp_path):
    shape, sales = [0, 1, 1.5, 0.75, 0.375], invented()
    planted = with_values(
        sales, {23 + k: sales.values[23 + k] * np.exp(x / 2) for k, x in enumerate(shape)}
    )
    block = {"delta": 0.5, "sequences": ["2012-01-01.2012-02-29"], "name": "Intervention variable"}
    entry = translated(tmp_path, tramo(transform=LOG, regression={"intervention1": block}), planted)
    assert column_of(entry, "2011-12", 5) == (shape, "irregular")
    fit = adjusted(entry).extra(Model).fit
    (term,) = (term for term in fit.spec.terms if term.label.startswith("Intervention"))
    assert fit.coefficients_of(term)[0] == pytest.approx(0.5, abs=0.05)


def test_tramos_temporary_change_fades_by_the_quarter(tmp_path):
    regression, quarters = {"outliers": ["TC.2012-04-01"]}, invented(start="2010-Q1")
    entry = translated(tmp_path, tramo(regression=regression), quarters)
    assert column_of(entry, "2012-Q1", 3) == ([0, 1, 0.7], "irregular")
    assert len(translated(tmp_path, x13(regression=regression), quarters).settings.events) == 1


@pytest.mark.parametrize(
    ("block", "values", "component"),
    [
        ({"name": "r.days lost"}, [2, 3], "none"),
        ({"name": "r.days lost", "firstlag": 1, "lastlag": 1, "effect": "Trend"}, [1, 2], "trend"),
        (
            {"id": "r.days lost", "lag": -1, "attribute1": ["regeffect", "Seasonal"]},
            [3, 4],
            "seasonal",
        ),
    ],
)
def test_user_variables(tmp_path, block, values, component):
    entry = translated(tmp_path, x13(regression={"user1": block}), variables=[STRIKES])
    assert (column_of(entry, "2010-01", 2), entry.settings.notices) == ((values, component), ())


def test_own_trading_days_are_calendar_regressors_and_a_short_one_has_a_notice(tmp_path):
    short = replace(STRIKES, name="short", values=STRIKES.values[:100])
    days = {"user": ["r.days lost", "r.short"], "leapyear": "LeapYear"}
    spec = x13(regression={"tradingdays": days, "fixedcoefficients": {"td|r@short": 0.1}})
    settings = translated(tmp_path, spec, variables=[STRIKES, short]).settings
    found = [(each.component, each.centre, each.coefficient) for each in settings.regressors]
    assert found == [("calendar", False, None), ("calendar", False, 0.1)]
    assert not settings.trading_day and "taken as zero" in settings.notices[0]


@pytest.mark.parametrize(
    ("days", "form", "length"),
    [
        ({"option": "TradingDays"}, True, "none"),
        ({"option": "TD3c", "leapyear": "LeapYear"}, ("mon-thu", "fri-sat"), "proportional"),
        ({"option": "TD4", "leapyear": "LeapYear", "autoadjust": False}, "td4", "leap-year"),
        ({"stocktd": 11}, "stock", "none"),
    ],
)
def test_trading_days(tmp_path, days, form, length):
    settings = translated(tmp_path, x13(regression={"tradingdays": days})).settings
    assert (settings.trading_day, settings.month_length, settings.notices) == (form, length, ())


def test_a_leap_year_adjustment_without_trading_days_is_in_proportion(tmp_path):
    entry = translated(tmp_path, x13(transform=LOG | {"adjust": "LeapYear"}))
    assert np.exp(column_of(entry, "2012-01", 2)[0]) == pytest.approx([1, 29 / 28.25])
    assert entry.settings.regressors[0].coefficient == 1


def test_easter(tmp_path):
    assert (
        translated(
            tmp_path, x13(regression={"mh1": {"type": "Easter", "param": 15}})
        ).settings.easter
        == 15
    )
    monday = {"calendar": {"easter": {"type": "IncludeEasterMonday", "duration": 3}}}
    assert translated(tmp_path, tramo(regression=monday)).settings.holidays[0].window == (-1, 1)
    julian = translated(tmp_path, x13(regression={"easter": {"type": "JulianEaster"}}))
    assert date(2013, 5, 5) in julian.settings.holidays[0].dates and adjusted(julian)


CALENDARS = """
<nationalCalendar name="FR" meancorrection="true">
<specialDayEvent><fixedDay><month>JULY</month><day>14</day></fixedDay>
<validityperiod start="2012-01-01"/></specialDayEvent>
<specialDayEvent><specialCalendarDay><event>WhitMonday</event></specialCalendarDay></specialDayEvent>
</nationalCalendar>
<nationalCalendar name="US"><specialDayEvent><fixedWeekDay><weight>0.5</weight>
<month>November</month><dayofweek>Thursday</dayofweek><week>4</week></fixedWeekDay></specialDayEvent>
</nationalCalendar>
<chainedCalendar name="both"><startCalendar>US</startCalendar><endCalendar>FR</endCalendar>
<calendarBreak>2012-01-01</calendarBreak></chainedCalendar>
<compositeCalendar name="mix">
<wCalendar item="FR" weight="0.7"/><wCalendar item="Default" weight="0.3"/>
</compositeCalendar>
<compositeCalendar name="loop"><wCalendar item="loop" weight="1"/></compositeCalendar>
"""


def test_calendars(tmp_path):
    def under(name):
        spec = x13(regression={"tradingdays": {"option": "TD7", "holidays": name}})
        return translated(tmp_path, spec, calendars=CALENDARS).settings

    def days(name):
        found = under(name).resolved_calendar.parts[0].holidays(range(2011, 2013))
        return [(str(each.day), each.weight) for each in found]

    assert days("FR") == [("2011-06-13", 1), ("2012-05-28", 1), ("2012-07-14", 1)]
    assert days("both") == [("2011-11-24", 0.5), ("2012-05-28", 1), ("2012-07-14", 1)]
    assert [part.share for part in under("mix").resolved_calendar.parts] == [0.7, 0.3]
    assert all("have no holidays" in under(name).notices[0] for name in ("loop", "lost"))


def test_x11_and_benchmarking(tmp_path):
    x11 = {"mode": "LogAdditive", "lsigma": 1.8, "trendma": 9, "seasonalma": ["S3X9"], "fcasts": -2}
    totals = {"enabled": True, "target": "CalendarAdjusted", "rho": 0.9}
    settings = translated(
        tmp_path, x13(x11 | {"calendarsigma": "All"}, totals, transform=LOG)
    ).settings
    assert settings.options(X11Options) == X11Options(
        mode="log-additive",
        seasonal_filter="3x9",
        trend_filter=9,
        sigma_limits=(1.8, 2.5),
        calendar_sigma="all",
    )
    assert (settings.forecasts, settings.force_totals, settings.force.rho) == (24, "calendar", 0.9)


def test_whatever_is_not_honoured_has_a_notice(tmp_path):
    spec = tramo(
        {"epsphi": 2.0, "xl": 0.9}, outlier={"types": ["AO", "SO"], "va": 4.0}, new={"a": 1}
    )
    settings = translated(tmp_path, spec).settings
    assert (settings.outliers, settings.critical_value) == (("ao",), 4.0)
    expected = ('"SO" is not supported', "is not TRAMO's", "seats.xl = 0.9", "new.a = 1")
    assert all(words in text for words, text in zip(expected, settings.notices, strict=True))


def test_saved_estimates_lead_the_search_to_the_higher_of_two_peaks(tmp_path):
    shocks = np.random.default_rng(0).normal(size=200)
    noise = lfilter([1, -0.95], [1, -0.8], shocks)
    series = replace(invented(), values=100 + noise.cumsum())
    arima = {"phi": coefficients(-0.8), "theta": coefficients(-0.95), "btheta": coefficients(-0.9)}
    helped, alone = (
        adjusted(translated(tmp_path, x13(arima=arima), series, changes)).extra(Model).fit
        for changes in ([], ["initial=[]"])
    )
    assert helped.log_likelihood > alone.log_likelihood + 0.5 and helped.coefficients[0] > 0.5
