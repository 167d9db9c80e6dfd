"""The built-in variables, `b` and `aictest`, run by the Census program and by sitegen."""

import pytest

from tests.inputs.x13.test_against_census import entry_of, eventful
from tests.support.specs import largest_gap

REGULAR = "(0 1 1)"


def spec(variables, more="", model="(0 1 1)(0 1 1)", transform="log", method="x11{}"):
    return (
        f"transform{{function={transform}}} arima{{model={model}}}\n"
        f"regression{{variables=({variables}) {more}}} {method}"
    )


@pytest.mark.parametrize(
    "text",
    [
        spec("seasonal td1coef", model="(0 1 1)(1 0 0)", method="outlier{} x11{}"),
        spec("seasonal const", model="(0 1 1)(0 0 1)", transform="none"),
        spec("const sincos[1, 2 6]", model=REGULAR),
        spec("seasonal/2005.1/", model=REGULAR),
        spec("seasonal//2005.3/"),
        spec("seasonal/2005.3//", method="seats{}"),
        spec("td/2005.jan/"),
        spec("td/2005.3//"),
        spec("td1coef td1coef//2005.1/", transform="none"),
        spec("tdnolpyear/2005.1/ lom/2006.1/"),
        spec("tdstock[15]/2005.1/"),
        spec("thank[1] labor[9]"),
        spec("easter[0] easter[8] easterstock[3]"),
        spec("thank[-3] labor[1] easter[1] easter[15]", "b=(0.1f 0.1f 0 0.02f)"),
        spec("td", "b=(0.01f 0 0 0 0.002f 0)"),
        spec("td1coef/2005.1/ const", "b=(0 2f 1f 0 0.1f)", transform="none"),
        spec("sincos[2 1]/2005.1/", "b=(0.1f 0 0 0.05f 0.1f 0 0 0.02f)", model=REGULAR),
        spec("ls2002.7 ao2001.9 tc2003.5 so2005.3 tl2007.5-2007.8", "b=(.05f .02f 0 .03f .04f)"),
        spec("rp2002.5-2002.9 qi2004.5-2004.8 qd2006.5-2006.8", "b=(.02f .01f .01f)"),
        spec("td easter[15]", "aictest=(td easter)"),
        spec("td/2005.1/ easter[15]", "aictest=(td easter) aicdiff=(60,,0)"),
        spec("easter[1] easter[8] easter[20]", "aictest=(td1coef easter)"),
        spec("", "aictest=(td easter) aicdiff=-12"),
        spec("", "aictest=tdstock aicdiff=-6"),
        spec("tdnolpyear lom", "aictest=(td lom)"),
        "transform{function=log} regression{variables=(seasonal td1coef)} "
        "automdl{} outlier{} x11{}",
    ],
)
def test_they_agree_with_the_census_program(tmp_path, text):
    entry = entry_of(tmp_path, text)
    assert entry.settings.notices == ()
    assert largest_gap(tmp_path, entry) < 1e-4


@pytest.mark.parametrize(
    ("start", "text"),
    [
        ("1990-Q2", spec("seasonal/1999.2/ td", model=REGULAR)),
        ("1990-Q2", spec("sincos[1 2]", "b=(0.1f 0 0)", model=REGULAR)),
        ("2000-05", spec("seasonal", model=REGULAR, method="seats{}")),
    ],
)
def test_quarters_and_later_starts(tmp_path, start, text):
    assert largest_gap(tmp_path, entry_of(tmp_path, text, series=eventful(start, 15))) < 1e-3


def test_a_test_of_trading_day_takes_the_leap_year_out_as_there(tmp_path):
    entry = entry_of(tmp_path, spec("tdnolpyear lpyear", "aictest=td"))
    assert "out of the model" in entry.settings.notices[0]
    assert largest_gap(tmp_path, entry) < 1e-4


def test_a_tested_effect_is_as_the_program_gives_it_without_its_fixed_value(tmp_path):
    entry = entry_of(tmp_path, spec("td1coef", "b=0.01f aictest=td"))
    assert "b does not fix it" in entry.settings.notices[0]
    entry_of(tmp_path, spec("td1coef", "aictest=td"))
    assert largest_gap(tmp_path, entry) < 1e-4
