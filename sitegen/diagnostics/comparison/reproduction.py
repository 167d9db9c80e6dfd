"""How closely an adjustment reproduces the published one."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.overlap import common_span, cut

# The largest gaps by which series are counted.
LIMITS = (1e-5, 1e-3, 1e-2)


@dataclass(frozen=True)
class Reproduction:
    """The gaps between a method's adjusted values and the published ones, as shares of those.

    The `largest` is in `period`. The method saw `later` periods that were not published.
    """

    title: str
    largest: float
    period: str
    median: float
    later: int


def reproduction(title: str, own: Decomposition, published: Decomposition) -> Reproduction | None:
    """Where the published values are not all positive, their mean size is the base."""
    first, last = common_span([(own, 0), (published, 0)])
    ours, theirs = (cut(d.adjusted, d.start, first, last) for d in (own, published))
    if not (seen := ~np.isnan(ours - theirs)).any() or not theirs[seen].any():
        return None
    base = theirs if theirs[seen].min() > 0 else np.abs(theirs[seen]).mean()
    gaps = np.abs(ours - theirs) / base
    place = int(np.nanargmax(gaps))
    # Three digits are shown, and more would differ between machines.
    largest, median = (float(f"{gap:.3g}") for gap in (gaps[place], np.nanmedian(gaps)))
    return Reproduction(title, largest, str(first + place), median, own.end - last)
