"""Every entry of the list of diagnostics, from its computation to the pages."""

import csv
import html
import io
import json
import subprocess
import sys

import pytest

import sitegen
from sitegen.core.config.job_inputs import NO_JOB_INPUTS, ConfiguredSeries
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.finding import Limits
from sitegen.diagnostics.registry import COLUMN_NAMES, DIAGNOSTICS, GradeOptions
from sitegen.inputs.config.settings import settings_from
from sitegen.publish.plan import catalogue
from sitegen.review.pipeline import review_series
from tests.support.projects import ROOT, invented, write_series

each_diagnostic = pytest.mark.parametrize(
    "diagnostic", DIAGNOSTICS, ids=lambda each: each.compute.__module__.rpartition(".")[2]
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diagnostics")
    write_series(folder / "source", invented("sales", "2005-01", years=12))
    sitegen.build(folder / "source", folder / "site", methods="x12,stl", jobs=1)
    return folder / "site"


def evidence_for(years):
    settings = settings_from({"methods": ["x12"], "option_study": False}, catalogue(), "a test")
    series = invented("sales", "2005-01", years=years)
    return review_series(
        ConfiguredSeries(series, settings, NO_JOB_INPUTS)
    ).primary.assessment.evidence


@pytest.fixture(scope="module")
def evidences():
    """A series long enough for everything, one too short for most, and one with no refits."""
    long = evidence_for(12)
    return long, evidence_for(3), Evidence(long.decomposition)


@each_diagnostic
def test_it_gives_what_it_declares(diagnostic, evidences):
    declared = {column.key for column in diagnostic.columns}
    assert set(diagnostic.numbers(evidences[0][diagnostic])) == declared
    for evidence in evidences:
        result = evidence[diagnostic]
        assert set(diagnostic.numbers(result)) <= declared
        assert all(isinstance(result[key], Statistic) for key in diagnostic.statistics)
        for found in diagnostic.findings(result, evidence) if diagnostic.findings else ():
            assert all((found.test, found.fault, found.rule, found.source, found.value))


@each_diagnostic
def test_it_reaches_the_site(diagnostic, site, evidences):
    book, compare, guide = (
        (site / name).read_text(encoding="utf-8")
        for name in ("series/sales/x12.html", "series/sales/compare.html", "guide.html")
    )
    row = next(csv.DictReader(io.StringIO((site / "summary.csv").read_text(encoding="utf-8"))))
    for key, info in diagnostic.statistics.items():
        assert row[key] and all(info.label in page for page in (book, compare, guide))
    for column in diagnostic.columns:
        assert row[column.key] and column.label in compare
    assert all(f'id="{term.anchor}"' in guide for term in diagnostic.terms)
    if diagnostic.findings:
        for found in diagnostic.findings(evidences[0][diagnostic], evidences[0]):
            assert found.test in html.unescape(book) and f'id="{found.anchor}"' in book


def test_no_two_share_a_column_or_a_limit():
    kinds = {kind for each in DIAGNOSTICS for kind in each.options if issubclass(kind, Limits)}
    own = [key for kind in kinds for key in kind.model_fields if key not in Limits.model_fields]
    assert sorted([*own, *Limits.model_fields]) == sorted(GradeOptions.model_fields)
    assert len(set(COLUMN_NAMES)) == len(COLUMN_NAMES)


def test_the_example_in_the_docs_needs_only_its_line_in_the_list(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    example = page.split("## Adding a diagnostic")[1].split("```python\n")[1].split("```")[0]
    (tmp_path / "example.py").write_text(example, encoding="utf-8")
    write_series(tmp_path / "source", invented("sales", "2005-01"))
    script = """
import importlib.util, sys, example, sitegen
spec = importlib.util.find_spec("sitegen.diagnostics.registry")
code = spec.loader.get_source(spec.name)
code = code.replace("    revisions.DIAGNOSTIC,", "    revisions.DIAGNOSTIC, example.DIAGNOSTIC,")
sys.modules[spec.name] = registry = importlib.util.module_from_spec(spec)
registry.example = example
exec(code, vars(registry))
sitegen.build("source", "site", methods="x11", jobs=1, overrides=["grades.largest=[0.01, 0.02]"])
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=300)
    results = json.loads((tmp_path / "site/series/sales/results.json").read_bytes())
    assert results["summary"]["first_reason"] == "One irregular value is very large"
    assert "largest_irregular" in (tmp_path / "site/summary.csv").read_text(encoding="utf-8")
    assert "Largest irregular" in (tmp_path / "site/guide.html").read_text(encoding="utf-8")
