"""The manual against the code."""

import re
import tomllib

import click
import pytest

import sitegen
from sitegen.cli import main
from sitegen.core.config.settings import INTERNAL, Settings
from sitegen.inputs.config.aggregates import AggregateFormula
from sitegen.inputs.config.settings import settings_from
from sitegen.inputs.config.theme import SiteSettings
from sitegen.inputs.file_settings import FileSettings
from sitegen.methods.registry import METHODS
from sitegen.publish.plan import catalogue
from tests.support.projects import ROOT

PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


LISTING = "".join(re.findall(r"```toml\n(.*?)```", page("settings.md"), re.DOTALL))


def values_of(table):
    settings = settings_from(table, catalogue(), "the manual")
    values = {key: getattr(settings, key) for key in Settings.model_fields.keys() - set(INTERNAL)}
    for table in ("automatic", "pick"):
        values |= {f"{table}.{key}": value for key, value in values.pop(table)}
    for kind in catalogue().options:
        values |= {f"{kind.section}.{key}": value for key, value in settings.options(kind)}
    return values


def test_every_setting_is_listed_with_its_default():
    defaults = values_of({})
    assert sorted(re.findall(r"(?m)^(?:# )?([\w.]+) = ", LISTING)) == sorted(defaults)
    assert values_of(tomllib.loads(LISTING)) == defaults


def test_the_examples_of_settings_without_a_default_are_valid():
    orders = {"arima": "(0 1 1)(0 1 1)"}  # Fixed coefficients need them.
    stated = values_of(tomllib.loads(re.sub("(?m)^# ", "", LISTING)) | orders)
    defaults = values_of(orders)
    changed = {key for key in stated if stated[key] != defaults[key]}
    assert changed == set(re.findall(r"(?m)^# ([\w.]+) = ", LISTING))


@pytest.mark.parametrize(
    ("names", "where"),
    [
        (SiteSettings.model_fields, "publishing.md"),
        (FileSettings.model_fields, "inputs.md"),
        (AggregateFormula.model_fields, "settings.md"),
        (METHODS, "settings.md"),
        (set(sitegen.__all__) - {"__version__"}, "usage.md"),
    ],
)
def test_other_names_are_documented(names, where):
    assert [n for n in names if not re.search(rf'(?m)(^|[`"]){n}[`"( ]', page(where))] == []


def test_every_command_and_option_is_documented():
    options = (p for c in main.commands.values() for p in c.params if isinstance(p, click.Option))
    names = {f"sitegen {name}" for name in main.commands} | {option.opts[0] for option in options}
    assert {name for name in names if name not in page("usage.md")} == set()


def anchors(path):
    headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere_and_the_readme_leads_to_every_page(path):
    links = re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", path.read_text(encoding="utf-8"))
    for name, anchor in links:
        target = path.parent / name if name else path
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)
    if path.name != "README.md":
        assert f"({path.relative_to(ROOT).as_posix()})" in (ROOT / "README.md").read_text()
