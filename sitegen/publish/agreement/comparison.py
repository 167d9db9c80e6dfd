"""Adjust a spec's series with both programs, and find the largest difference."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sitegen.core.config.job_inputs import INDIRECT
from sitegen.core.decomposition import MAY_DIFFER
from sitegen.core.errors import SitegenError, UsageError, explain
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.project import Entry
from sitegen.inputs.x13 import SourceFolder
from sitegen.inputs.x13.setups.scratch_copy import ScratchCopy
from sitegen.publish.agreement.census_program import CensusProgram, saved_table
from sitegen.review.adjustment.outcomes import Review, run_methods, with_pass_through
from sitegen.review.studies.forcing import FORCED, further_columns

TOLERANCE = 1e-3
_ADJUSTED = "adjusted"
_TABLES = {"d11": _ADJUSTED, "s11": _ADJUSTED, "saa": FORCED, "isa": INDIRECT}


@dataclass(frozen=True)
class LargestDifference:
    """The largest relative difference in one `column` of results, and the period that has it."""

    size: float
    period: Period
    column: str


@dataclass(frozen=True)
class SpecAgreement:
    """One series' comparison. Without a `difference`, `failure` says why none was made.

    `doubts` are the notices, known only after a fit, that the two programs may differ.
    """

    id: str
    file: str
    method: str
    not_honoured: tuple[str, ...]
    difference: LargestDifference | None = None
    failure: str = ""
    doubts: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        return self.difference is not None and self.difference.size <= TOLERANCE


def compare(folder: Path, entry: Entry, program: CensusProgram) -> SpecAgreement:
    settings = entry.settings
    known = entry.series.id, entry.series.file, settings.methods[0], settings.notices
    try:
        theirs, review = _census_results(folder, entry, program), _review(entry)
        ours = dict(_own_results(review))
        found = [_largest(ours[name], theirs[name], name) for name in theirs if name in ours]
    except UsageError:
        raise
    except Exception as error:  # One spec must not cost the others their comparison.
        return SpecAgreement(*known, failure=explain(error))
    doubts = tuple(text for text in review.primary.notices if text.startswith(MAY_DIFFER))
    return SpecAgreement(*known, max(found, key=lambda each: each.size), doubts=doubts)


def _census_results(folder: Path, entry: Entry, program: CensusProgram) -> dict[str, Series]:
    with tempfile.TemporaryDirectory(prefix="sitegen-x13-") as name:
        scratch = Path(name)
        assert entry.spec_run is not None
        program.run(
            scratch, *ScratchCopy(SourceFolder(folder), scratch, "run").write(entry.spec_run)
        )
        found = {
            column: table
            for suffix, column in _TABLES.items()
            if (table := saved_table(scratch / f"run.{suffix}", entry.series.frequency))
        }
    if _ADJUSTED not in found:
        raise SitegenError(
            "the Census program saved no adjusted series; it needs x11{} or seats{}, and for "
            "seats{} a model that it can decompose"
        )
    return found


def _review(entry: Entry) -> Review:
    first, *others = entry.settings.methods
    settings = entry.settings.model_copy(update={"methods": (first, *{INDIRECT} & {*others})})
    return with_pass_through(run_methods(entry.series, settings, entry.job_inputs))


def _own_results(review: Review) -> Iterator[tuple[str, Series]]:
    first = review.settings.methods[0]
    for outcome in review.outcomes:
        if (d := outcome.decomposition) is None:
            raise SitegenError(f"sitegen's {outcome.method} has no result: {outcome.reason}")
        own = {_ADJUSTED: d.adjusted, **further_columns(review, outcome)}
        for name, values in (own if outcome.method == first else {INDIRECT: d.adjusted}).items():
            yield name, Series(name, name, d.start, values)


def _largest(ours: Series, theirs: Series, column: str) -> LargestDifference:
    """Relative to each of their values, or to their mean size if they reach or cross zero."""
    if ours.start < theirs.start or ours.end > theirs.end:
        raise SitegenError(
            f"sitegen adjusts {ours.start} to {ours.end}, and the Census program "
            f"{theirs.start} to {theirs.end}; compare the span of the spec and of the settings"
        )
    values = cut(theirs.values, theirs.start, ours.start, ours.end)
    scale = np.abs(values) if values.min() * values.max() > 0 else np.abs(values).mean() or 1.0
    sizes = np.abs(ours.values - values) / scale
    place = int(np.nanargmax(sizes))
    return LargestDifference(float(sizes[place]), ours.start + place, column)
