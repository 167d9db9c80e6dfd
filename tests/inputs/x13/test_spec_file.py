"""Spec files in a project: their data, their layer, their notices and their errors."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.errors import ConfigError
from sitegen.inputs import limits
from sitegen.methods.x11 import X11Options
from sitegen.publish import plan
from tests.support.projects import invented, run, write_series
from tests.support.specs import datevalue

SALES = invented()
HEAD = "series{file='d.dat' format=datevalue}\n"
MODEL = HEAD + "transform{function=log} arima{model=(0 1 1)(0 1 1)}\n"


@pytest.fixture
def load(tmp_path):
    def load(spec, data=None, toml="", overrides=()):
        (tmp_path / "a.spc").write_text(spec)
        if "d.dat" in spec:
            (tmp_path / "d.dat").write_text(datevalue(SALES) if data is None else data)
        (tmp_path / "sitegen.toml").write_text(toml)
        return plan.load(tmp_path, overrides)

    return load


def only(project):
    assert not project.problems
    (entry,) = project.entries
    return entry


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("", True),
        ("target=original", True),
        ("target=calendaradj", "calendar"),
        ("target=both", "calendar"),
    ],
)
def test_the_target_of_forcing(load, target, expected):
    entry = only(load(MODEL + f"x11{{}} force{{type=denton {target}}}"))
    assert entry.settings.force_totals == expected


def written(form, series, rng):
    """The arguments of series{}, and the file's text."""
    values = np.nan_to_num(series.values, nan=-99999)
    start = f"start={series.start.year}.{series.start.season}"
    loose = "".join(f"{value}{rng.choice([' ', chr(9), ', ', chr(10)])}" for value in values)
    rows = list(zip(series.periods, values, strict=True))
    if form in ("1l", "1r"):
        fields = {(p.year, p.season * 12 // p.frequency): f"{v * 10:6.0f}" for p, v in rows}
        fields = {key: "-9999." if "-" in field else field for key, field in fields.items()}
        lines = []
        for year in range(series.start.year, series.end.year + 1):
            body = "".join(fields.get((year, month), " " * 6) for month in range(1, 13))
            lines.append(
                f"AB    {year % 100:02d}{body}" if form == "1l" else f"{body}{year % 100:02d}AB"
            )
        return f"file=d.dat format='{form}' name=AB precision=1 missingcode=-9999", "\r\n".join(
            lines
        ) + "\r\n\x1a"
    dated = datevalue(replace(series, values=values))
    return {
        "inline": (f"{start} data=({loose.rstrip(', ' + chr(9) + chr(10))})", ""),
        "free": (f"{start} file='d.dat'", loose),
        "freecomma": (
            f"{start} file='d.dat' format=freecomma",
            " ".join(map(str, values)).replace(".", ","),
        ),
        "datevalue": ("file='d.dat' format='DateValue'", dated),
        "datevaluecomma": ("file='d.dat' format=datevaluecomma", dated.replace(".", ",")),
        "x13save": (
            "file='d.dat' format=x13save",
            "date\ta1\n----\t--\n"
            + "".join(f"{p.year}{p.season:02d}\t{v:+.14E}\n" for p, v in rows),
        ),
    }[form]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "form", ["inline", "free", "freecomma", "datevalue", "datevaluecomma", "x13save", "1l", "1r"]
)
def test_every_form_reads_back(load, form, seed):
    rng = np.random.default_rng(seed)
    series = invented("a", ["1997-05", "1998-Q3", "2003-01", "1950-Q1"][seed], 5, seed)
    values = np.round(series.values, 1)
    values[rng.integers(1, len(values) - 1)] = np.nan
    arguments, data = written(form, replace(series, values=values), rng)
    read = only(load(f"series{{{arguments} period={series.frequency}}} x11{{}}", data)).series
    assert (read.id, read.file, read.start) == ("a", "a.spc", series.start)
    np.testing.assert_array_equal(read.values, values)


def test_the_layer_lies_between_defaults_and_the_series(load):
    toml = """
        [defaults]
        methods = ["sabl", "x12"]
        units = "tons"
        easter = 8
        outliers = "auto"
        x11 = { trend_filter = 9, seasonal_filter = "3x9" }
        [series.a]
        forecasts = 6
        backcasts = 6
    """
    spec = MODEL + "forecast{maxlead=24 maxback=24} x11{seasonalma=s3x3}"
    settings = only(load(spec, toml=toml, overrides=["backcasts=3"])).settings
    assert (settings.methods, settings.units) == (("x12", "sabl"), "tons")
    assert (settings.easter, settings.outliers, settings.trading_day) == (False, False, False)
    assert (settings.forecasts, settings.backcasts) == (6, 3)
    assert settings.options(X11Options) == X11Options(seasonal_filter="3x3")


@pytest.mark.parametrize(
    ("spec", "primary"),
    [(HEAD + "x11{}", "x11"), (MODEL + "x11{}", "x12"), (MODEL + "seats{}", "canonical")],
)
def test_the_primary_leads_the_usual_methods(load, spec, primary):
    methods = only(load(spec)).settings.methods
    assert methods[0] == primary
    assert sorted(methods) == sorted(plan.catalogue().default)


def test_a_renamed_series_keeps_its_spec(load):
    entry = only(load(MODEL + "seats{}", toml='[series.a]\nid = "b"'))
    assert (entry.series.id, entry.settings.methods[0]) == ("b", "canonical")


def test_a_fault_in_the_defaults_is_not_laid_to_the_spec(load):
    with pytest.raises(ConfigError) as raised:
        load(HEAD + "x11{}", toml='[defaults]\nmethods = ["x99"]')
    assert [problem.file for problem in raised.value.problems] == ["sitegen.toml"]


def test_a_named_file_is_found_in_any_case_and_read_once(tmp_path):
    write_series(tmp_path, invented("other"))
    (tmp_path / "Data").mkdir()
    for name in ("Data/B.DAT", "A.DAT"):
        (tmp_path / name).write_text(datevalue(SALES))
    (tmp_path / "a.SPC").write_text(HEAD.replace("d.dat", "a.dat") + "x11{} # file='other.csv'")
    (tmp_path / "b.spc").write_text(HEAD.replace("d.dat", r".\data\b.dat") + "x11{}")
    project = plan.load(tmp_path)
    assert {entry.series.id: entry.spec_files for entry in project.entries} == {
        "a": ("a.SPC", "A.DAT"),
        "b": ("b.spc", "Data/B.DAT"),
        "other": (),
    }
    assert {"a.SPC", "A.DAT", "b.spc", "Data/B.DAT"} < set(project.inputs)
    assert only(plan.load(tmp_path / "b.spc")).series.id == "b"


@pytest.mark.parametrize(
    "name", ["../d.dat", r"..\d.dat", "{}/d.dat", r"C:\data\d.dat", "link.bin"]
)
def test_data_must_lie_within_the_folder(tmp_path, name):
    (tmp_path / "d.dat").write_text(datevalue(SALES))
    (folder := tmp_path / "source").mkdir()
    (folder / "link.bin").symlink_to(tmp_path / "d.dat")
    (folder / "a.spc").write_text(HEAD.replace("d.dat", name.format(tmp_path)))
    project = plan.load(folder)
    assert not project.entries
    assert "outside the source folder" in project.problems[0].message


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ("x11{true7term=yes}", "x11{true7term=yes}"),
        ("x11{seasonlma=s3x3}", "x11{seasonlma=s3x3}"),
        ("x11{} regression{variables=(easter[8] easter[1]) aictest=easter}", "longest last"),
        ("x11{} regression{variables=sceaster[4]}", "sceaster[4]"),
        ("x11{} regression{variables=(td td1coef//2012.1/)}", "td1coef//2012.1/"),
        ("x11{} regression{variables=td1coef b=0.03f aictest=td}", "b does not fix it"),
        ("x11{} regression{variables=aos2012.1-2012.2 b=(0.1f 0)}", "listed singly"),
        ("x11{} outlier{method=addall}", "method=addall"),
        ("x11{} x11regression{variables=(td thank[1])}", "thank[1]"),
        ("x11{calendarsigma=signif} x11regression{variables=td}", "is taken as all"),
        ("x11{} force{round=yes}", "force{round=yes}"),
        ("x11{} force{target=both}", "totals of zero"),
        ("x11{} slidingspans{cutchng=5}", "slidingspans{cutchng}"),
        ("seats{rmod=0.8}", "seats{rmod=0.8}"),
    ],
)
def test_what_is_not_honoured_is_named(load, more, named):
    project = load(MODEL + more)
    (remark,) = project.remarks
    assert remark.message.startswith("line 3: ") and named in remark.message
    assert only(project).settings.notices == (f"a.spc, {remark.message}",)


def test_output_options_and_default_values_get_no_notice(load):
    more = """
        X11{ PRINT=(brief +d8 -tdaytype) save=d16 savelog=all appendfcst=yes title="a # b" }
        estimate{exact=ARMA maxiter=900} check{print=all} spectrum{savelog=peaks}
        outlier{method=addone criticalalpha=.05} history{estimates=(sadj)}
    """
    assert load(MODEL + more).remarks == ()


def test_notices_reach_the_terminal_and_the_page(load, tmp_path, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    load(HEAD + "x11{true7term=yes shrink='<b>'}")
    checked = json.loads(run("check", tmp_path, "--json").stdout)
    assert "true7term" in checked["remarks"][0]["message"]
    built = run("build", tmp_path, "-o", out, "--methods", "x11", "--jobs", 1)
    assert built.exit_code == 0, built.stderr
    assert "a.spc: line 2: x11{true7term=yes}" in built.stderr
    page = (out / "series/a/index.html").read_text()
    assert "a.spc, line 2: x11{true7term=yes}" in page and "&lt;b&gt;" in page


@pytest.mark.parametrize(
    ("spec", "said"),
    [
        (HEAD + "x11{\nmode=add", "line 3: found the end of the file; .* x11{ of line 2"),
        (HEAD + "x11{mode=add\nforce{}", 'line 3: found "force"; .* x11{ of line 2'),
        (HEAD + "x11{sigmalim=(1 2}", r'line 2: found "}"; write \)'),
        (HEAD + "x11{title='a}", "line 2: found an open quote"),
        (HEAD + "outliers{}", "line 2: .*did you mean outlier"),
        (HEAD + "x11{}\nx11{}", "line 3: .*on line 2 too"),
        (HEAD + "x11{mode=add\nmode=mult}", "line 3: .*on line 2 too"),
        (HEAD + "x11{mode=sum}", "line 2: found x11{mode=sum}; write one of mult, add"),
        (HEAD + "x11{trendma=12}", "line 2: found x11{trendma=12}; .*odd"),
        (HEAD + "x11{sigmalim=(3 2)}", "line 2: .*rising"),
        (HEAD + "x11{seasonalma=(s3x3 s3x3 s3x3 s3x3)}", "line 2: .*write one, or 12"),
        (HEAD + "outlier{}", "line 2: outlier{} needs a model"),
        (HEAD + "arima{model=(0 1 1)(0 1 1)4}", "line 2: .*period 12"),
        (HEAD + "arima{model=(0 1)}", "line 2: .*not a model"),
        (HEAD + "arima{model=(0 1 2) ma=0.3f}", "line 2: .*write 2 numbers"),
        (HEAD + "composite{}", "line 2: .*beside series"),
        (MODEL + "x11{} seats{}", "line 3: seats{} cannot stand beside x11{}"),
        (MODEL + "regression{variables=tdd}", "line 3: .*no variable tdd"),
        (MODEL + "regression{variables=easter[8]/2012.1/}", "line 3: .*no change of regime"),
        (MODEL + "regression{variables=thank[0]}", "line 3: .*other than 0"),
        (MODEL + "regression{variables=td b=0.1f}", "line 3: .*for each of user: 6"),
        (MODEL + "regression{aictest=labor}", "line 3: .*write one of td"),
        (MODEL + "regression{aicdiff=(1 2 3 4 5)}", "line 3: .*write one number"),
        (MODEL + "regression{variables=ao2012.13}", "line 3: .*2012.13 is no date"),
        (MODEL + "regression{variables=rp2012.5-2012.1}", "line 3: .*ends before it starts"),
        (MODEL + "regression{variables=easter[30]}", "line 3: .*1 to 25"),
        ("x11{}", "it has no series{}"),
        ("series{data=(1 2 3)}", "line 1: .*add their start"),
        ("series{start=1990.1 data=(1\nx)}", 'line 2: found "x"'),
        ("series{start=1990.1 data=(1) period=6}", "line 1: .*write one of 12, 4"),
        ("series{file='e.dat'}", "line 1: e.dat: there is no such file"),
        ("series{file='d.dat' format=tramo}", "line 1: .*save the data as"),
        ("series{file='d.dat' format=1l}", "line 1: .*add name"),
        ("series{file='d.dat' format=datevalue start=2011.1}", "line 1: .*starts in 2010-01"),
        ("series{file='d.dat' format=datevalue period=4}", "line 1: d.dat: line 5: found period 5"),
    ],
)
def test_errors_say_where_and_what_to_do(load, spec, said):
    project = load(spec)
    (problem,) = project.problems
    assert problem.file == "a.spc" and re.match(said, problem.message), problem.message
    assert not project.entries


@pytest.mark.parametrize(
    ("form", "data", "said"),
    [
        ("datevalue", "1990 1 5\n1990 3 6", "line 2: found 1990-03 where 1990-02 must be"),
        ("datevalue", "1990 1 5,5", 'line 1: found "1990 1 5,5"'),
        ("datevalue", "90 1 5", "line 1: .*four digits"),
        ("free", "1 2\n1e999", 'line 2: found "1e999"'),
        ("free", "1 " * (limits.PERIODS + 1), "line 1: .*limit"),
        ("1l", "CD    90     1", r'no line has the label "AB" \(found: CD\)'),
        ("1l", "AB    90     1\nAB    92     1", "line 2: found year 92 where 1991"),
        ("1l", "AB    90     1           3", 'line 1: found ""'),
    ],
    ids=lambda value: value[:20],
)
def test_faults_in_the_data_name_their_line(load, form, data, said):
    project = load(f"series{{file='d.dat' format={form} name=AB start=1990.1}}", data)
    assert re.match(f"line 1: d.dat: {said}", project.problems[0].message)


def test_a_damaged_spec_is_read_or_refused_in_words(load):
    spec = MODEL + (
        "regression{variables=(td easter[8] rp2012.1-2012.may) user=u data=(1 2) aictest=td}\n"
        "outlier{critical=(3,,4) span=(,0.dec)} x11{sigmalim=(1.5 2.5)} slidingspans{length=96}"
    )
    rng = np.random.default_rng(0)
    for _ in range(300):
        at = rng.integers(len(spec))
        damaged = spec[:at] + rng.choice(["", *"(){}=,'.0-[²"]) + spec[at + rng.integers(3) :]
        for problem in load(damaged).problems:
            assert "a fault in sitegen" not in problem.message, damaged
