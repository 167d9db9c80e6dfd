"""Small, quick builds, and what tests of the audit trail read from them."""

import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np

from tests.support.projects import files_of, rows, run

QUICK = 'option_study = false\nbooks = "brief"\nrevisions.years = 0\n'


def configure(source, methods=("x12",), more=""):
    source.mkdir(parents=True, exist_ok=True)
    text = f"[defaults]\nmethods = {json.dumps(list(methods))}\n{QUICK}{more}"
    (source / "sitegen.toml").write_text(text, encoding="utf-8")


def build(source, out, *arguments, status=0):
    result = run("build", source, "-o", out, "--jobs", 1, *arguments)
    assert result.exit_code == status, result.stderr
    return result


def start(*arguments, **environment):
    command = [sys.executable, "-m", "sitegen", *map(str, arguments)]
    return subprocess.Popen(
        command, env=os.environ | environment, stderr=subprocess.PIPE, encoding="utf-8"
    )


def site_bytes(out):
    """Every file, the working ones too, but the manifest."""
    return files_of(out) | {"manifest.json": b""}


def columns(text):
    table = rows(text)
    names = [name for name in table[0] if name not in ("period", "mode", "change_unit")]
    return {name: np.array([float(row[name] or "nan") for row in table]) for name in names}


def data(out, id_, name):
    return columns((out / "series" / id_ / "data" / f"{name}.csv").read_text(encoding="utf-8"))


def results(out, id_):
    return json.loads((out / "series" / id_ / "results.json").read_text(encoding="utf-8"))


def shorter(series, count):
    return replace(series, values=series.values[:-count])


def members(archive):
    with zipfile.ZipFile(archive) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path
