"""Warnings about series that were read without a fault, and may yet not be what was meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from sitegen.core.period import FEWEST_YEARS
from sitegen.core.series import Series
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.ids import slug
from sitegen.inputs.tables.raw_table import some

_CHANCE = 0.002
_MANY, _FEW = 20, 4


def doubts(found: Sequence[Series], stated: FileSettings) -> Iterator[str]:
    tails = {s.id: s.end + (1 - count) for s in found if (count := _placeholders(s))}
    if tails and stated.missing is None:
        ends = "ends" if len(tails) == 1 else "end"
        yield (
            f"warning: {some([*tails])} {ends} in zeros, from {next(iter(tails.values()))}, that "
            "may stand for periods not yet published; if so, empty those cells, or "
            f"{how_to_state('missing', 0)}; if not, missing = []"
        )
    short = [s.id for s in found if len(s) < FEWEST_YEARS * s.frequency]
    if len(short) >= _MANY or (len(short) >= _FEW and 2 * len(short) >= len(found)):
        yield (
            f"warning: {len(short):,} of its {len(found):,} series are too short to adjust, with "
            f"under {FEWEST_YEARS} years ({some(short)}); if they are pieces of longer series, "
            "give the pieces one name in one table, or set keys or layout"
        )
    if pieces := _spelled_apart(found):
        yield (
            f"warning: {some(pieces)} differ only in case or marks and share no period, and were "
            "read as separate series; if they are one, spell its name one way"
        )


def _spelled_apart(found: Sequence[Series]) -> list[str]:
    """Names like North and NORTH, of series that fill each other's gaps."""
    alike: dict[tuple[str, int], list[Series]] = {}
    for series in found:
        alike.setdefault((slug(series.name), series.frequency), []).append(series)
    for own in (own for own in alike.values() if len({s.name for s in own}) > 1):
        seen = np.concatenate([s.start.ordinal + np.flatnonzero(~np.isnan(s.values)) for s in own])
        if len(np.unique(seen)) == len(seen):
            return [series.name for series in own]
    return []


def _placeholders(series: Series) -> int:
    """How many zeros end the series, if its last years make so many unlikely."""
    values, year = series.values, series.frequency
    if values[-1] != 0 or not len(others := np.flatnonzero(np.nan_to_num(values))):
        return 0
    end = int(others[-1]) + 1
    tail, recent = np.flatnonzero(values[end:] == 0) + end, values[max(end - 3 * year, 0) : end]
    recent = recent[~np.isnan(recent)]
    is_closed = tail[0] >= year and (values[tail - year] == 0).all()
    if is_closed or len(recent) < year:
        return 0
    # Zeros come easily to changes, which cross zero, and to small counts.
    is_count = (recent == recent.round()).all()
    is_low = (recent * np.sign(np.median(recent)) <= 0) | (is_count & (np.abs(recent) <= 3))
    return len(values) - int(tail[0]) if is_low.mean() ** len(tail) < _CHANCE else 0
