"""`sitegen check --x13`."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest

from sitegen.publish import plan
from tests.support import census
from tests.support.projects import files_of, invented, run
from tests.support.specs import agreement, datevalue

SALES = invented(years=6)
HEAD = "series{file='s.dat' format=datevalue}\n"
scripts = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")


def check(folder, rest, *more, program=None):
    (folder / "s.dat").write_text(datevalue(SALES))
    (folder / "s.spc").write_text(HEAD + rest)
    return run("check", folder, "--x13", program or census.program(), *more)


def script(folder, body):
    (path := folder / "x13.sh").write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def test_agreement_and_a_difference(tmp_path):
    same = check(tmp_path, "x11{appendfcst=yes save=d10} history{start=2015.1}")
    assert same.exit_code == 0 and "1 of 1 agree" in same.stdout
    assert "    s.spc, line 2: history{start=2015.1} is not supported" in same.stdout
    other = check(tmp_path, "x11{}", "--json", "--set", "x11.seasonal_filter=3x1")
    (found,) = json.loads(other.stdout)["x13"]
    assert other.exit_code == 1 and found["difference"]["size"] > 1e-3


def test_the_programs_refusal_is_passed_on(tmp_path):
    result = check(tmp_path, "x11{nonsense=1}")
    assert result.exit_code == 1 and 'says: Argument name "nonsense" not found' in result.stdout


def test_a_missing_program_is_a_wrong_call(tmp_path):
    assert check(tmp_path, "x11{}", program=tmp_path / "none").exit_code == 2


@scripts
def test_a_program_that_hangs_is_stopped(tmp_path):
    result = check(tmp_path, "x11{}", "--time-limit=0.1", program=script(tmp_path, "sleep 60"))
    assert "was stopped after 0.1 s" in result.stdout


@scripts
def test_no_path_of_the_set_up_reaches_the_program(tmp_path):
    (source := tmp_path / "in").mkdir()
    (source / "s.dat").write_text(datevalue(SALES))
    (source / "s.spc").write_text(HEAD.replace("s.dat", f"{tmp_path}/old/s.dat") + "x11{save=d10}")
    (source / "a.mta").write_text(f"s {tmp_path}/out\n")
    program = script(tmp_path, f'echo "$@" | cat - *.spc > "{tmp_path}/seen"')
    run("check", source, "--x13", program)
    assert "/" not in (tmp_path / "seen").read_text()
    before = files_of(tmp_path)
    assert run("check", source, "--x13", census.program()).exit_code == 0
    assert files_of(tmp_path) == before


@pytest.mark.parametrize(("before", "after"), [(1, 0), (14, 0), (0, 3), (2, 2)])
def test_missing_values_at_the_ends(tmp_path, before, after):
    values = np.pad(SALES.values, (before, after), constant_values=-99999)
    (tmp_path / "s.dat").write_text(datevalue(replace(SALES, values=values)))
    spec = "transform{function=log} arima{model=(1 1 1)(0 1 1)} outlier{} x11{}"
    (tmp_path / "s.spc").write_text(HEAD + spec)
    found = agreement(tmp_path, plan.load(tmp_path).entries[0])
    assert found.difference.size < 1e-5 and "missing values at the ends" in found.not_honoured[0]
