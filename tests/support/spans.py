"""Sliding spans of X-11, by both programs."""

import numpy as np

from sitegen.core.config.settings import Settings
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.diagnostics.stability.sliding_spans import refitted_spans, span_years
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.preparation import prepare
from tests.support import census


def counts(series):
    """The flagged and tested periods for S, MM and YY: ours, then the Census program's.

    They are counted in its saved tables, since it prints no percentages for a weak seasonal.
    """
    result, theirs = census.run(series, "x11{} slidingspans{save=(sfs chs ycs)}"), None
    if "sfs" in result.tables:
        columns = (result[name][:, -1] for name in ("sfs", "chs", "ycs"))
        theirs = [(int((c > 3).sum()), int(np.isfinite(c).sum())) for c in columns]
    prepared = prepare(series, Settings(transform="log", trading_day=False, easter=False))
    x11 = MethodAdjuster(prepared, "x11", prepared.settings)
    try:
        spans = refitted_spans(x11, span_years(x11.result), Hold.PARAMETERS, 3.0)
    except NotApplicable:
        return None, theirs
    measures = spans.seasonal, spans.change, spans.annual
    return [(int(measure.flagged.sum()), measure.tested) for measure in measures], theirs
