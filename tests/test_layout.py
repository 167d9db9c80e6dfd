"""The rules by which the code is laid out, as docs/architecture.md states them."""

import ast
import re
from collections import Counter

from tests.support.projects import ROOT

PACKAGE = ROOT / "sitegen"
MODULES = [path for path in PACKAGE.rglob("*.py") if path.name != "__init__.py"]
CLASSES = [
    node
    for path in MODULES
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.ClassDef)
]


def test_no_folder_has_over_sixteen_modules():
    assert [item for item in Counter(path.parent for path in MODULES).items() if item[1] > 16] == []


def test_a_class_name_means_one_thing():
    assert [name for name, n in Counter(node.name for node in CLASSES).items() if n > 1] == []


def test_a_class_docstring_opens_with_what_the_thing_is():
    assert [node.name for node in CLASSES if (ast.get_docstring(node) or "`")[0] == "`"] == []


def test_the_folders_of_tests_are_those_of_the_package():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    assert {str(folder) for folder in folders if not (PACKAGE / folder).is_dir()} == {"browser"}


def test_the_paths_that_the_docs_name_exist():
    text = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("docs/**/*.md"))
    named = set(re.findall(r"`([\w/]+/\w+\.py)`", text))
    assert [n for n in named if not ((PACKAGE / n).exists() or (ROOT / n).exists())] == []
