"""The revisions that each release would have brought, under each policy."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.config.revision_policies import POLICIES
from sitegen.diagnostics.stability.revision_policies import VISIBLE, PolicyHistory
from sitegen.figures.common.figure import Figure, Subject
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.figures.drawing.style import ACCENT, Pen


def policy_revisions(histories: Sequence[PolicyHistory], subject: Subject) -> Figure:
    times, sheet = np.array([end.time for end in histories[0].ends]), Sheet()
    x, y = TimeAxis.over(times), NumericAxis.over(0, VISIBLE, *(h.largest for h in histories))
    for each in histories:
        plot = Plot(x, y, POLICIES[each.score.policy].title, "percentage points")
        sheet.panel(plot, 70, each is histories[-1]).stems(times, each.largest, Pen(ACCENT, 4))
    return Figure(
        "policy-revisions",
        "The largest revision in each release",
        "A stem stands at the release's newest period. It is the largest revision of a change on "
        "the period before, within the last year that had been published. All have one scale.",
        f"Stems of the largest revision in each release, a panel for each policy: {subject.title}.",
        sheet,
    )
