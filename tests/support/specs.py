"""Spec files, run by the Census program as they are written."""

import re
import shutil
import tempfile
from pathlib import Path

import numpy as np

from sitegen.publish.agreement.census_program import CensusProgram
from sitegen.publish.agreement.comparison import compare
from sitegen.review.adjustment.outcomes import run_methods
from tests.support import census


def run_census(folder, entry):
    """The program's result. The spec is changed only to save the data and the adjusted series."""
    text = re.sub(
        r"(?i)#.*|\b(save|append[fb]cst)\s*=\s*(\([^)]*\)|\w+)",
        "",
        (folder / entry.series.file).read_text(),
    )
    for block, table in (("series", "a1"), ("x11", "d11"), ("seats", "s11")):
        text = re.sub(rf"(?i)\b{block}\s*{{", f"{block}{{save={table}\n", text)
    with tempfile.TemporaryDirectory(prefix="x13-") as name:
        work = Path(name)
        for written in re.findall(r"""(?i)file\s*=\s*["']([^"']+)""", text):
            own = next(file for file in entry.spec_files if file.lower() == written.lower())
            shutil.copy(folder / own, work / written)
        (work / "run.spc").write_text(census.wrap(text))
        return census.run_folder(work, entry.series.frequency)


def largest_gap(folder, entry):
    """Between the primary method's adjusted series and the program's, relative to the latter."""
    tables = run_census(folder, entry).tables
    theirs = tables["d11"] if "d11" in tables else tables["s11"]
    settings = entry.settings.model_copy(update={"methods": entry.settings.methods[:1]})
    outcome = run_methods(entry.series, settings).primary
    assert outcome.status == "ok", outcome.reason
    ours = outcome.decomposition.adjusted
    return float(np.nanmax(np.abs(ours / theirs - 1)))


def agreement(folder, entry):
    """What `sitegen check --x13` finds."""
    return compare(folder, entry, CensusProgram.named(census.program(), 30))


def datevalue(series):
    pairs = zip(series.periods, series.values.tolist(), strict=True)
    return "".join(f"{period.year} {period.season} {value!r}\n" for period, value in pairs)
