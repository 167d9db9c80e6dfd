"""The released figures of a series with a horizon, and the step that this leaves in them."""

from collections.abc import Iterator

import numpy as np

from sitegen.figures import release_changes as figures
from sitegen.pages.common.outcomes import subject_of
from sitegen.pages.common.views import Block, Cell, Chapter, Row, Table
from sitegen.pages.common.wording import decimals_for, number, signed
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.released import ReleasedFigures, released_of

_KEPT_ROWS, _MOST_ROWS = 2, 16


def notices(review: Review) -> list[str]:
    """For the overview, whose figures are today's estimates."""
    if review.settings.revise == "all" or review.primary.decomposition is None:
        return []
    if (found := released_of(review)) is None:
        return ["No earlier figure is kept, since revise needs a build with --previous."]
    if found.horizon == found.start:
        return [_statement(found)]
    return [f"{_statement(found)} This page shows today's estimates."]


def _statement(found: ReleasedFigures) -> str:
    if found.horizon == found.start:
        return "The earlier release has no figure to keep, so all released figures are today's."
    if found.horizon > found.end:
        return "The released figures are all those of the earlier release."
    kept = f"The released figures before {found.horizon} are those of the earlier release."
    if np.isnan(found.step):
        return f"{kept} The step that this leaves falls on a gap."
    released, estimated = (_change(found, v[found.horizon - found.start]) for v in found.changes)
    step = signed(found.step, _decimals(found)) + " points" * found.percent
    return (
        f"{kept} That leaves a step of {step}: the change in {found.horizon} is {released} as "
        f"released, and {estimated} as estimated today."
    )


def _level_decimals(found: ReleasedFigures) -> int:
    return decimals_for(float(np.nanmax(np.abs(found.estimates))), 5)


def _decimals(found: ReleasedFigures) -> int:
    return 2 if found.percent else _level_decimals(found)


def _change(found: ReleasedFigures, value: float) -> str:
    return signed(value, _decimals(found)) + "%" * found.percent


def chapters(review: Review) -> list[Chapter]:
    if (found := released_of(review)) is None:
        return []
    return [Chapter("released", "The released figures", tuple(_blocks(found, review)))]


def _blocks(found: ReleasedFigures, review: Review) -> Iterator[Block]:
    yield _statement(found)
    if found.horizon == found.start:
        return
    if (sizes := np.nan_to_num(np.abs(found.distances))).any():
        at = int(sizes.argmax())
        yield (
            f"They are furthest from today's estimates in {found.start + at}, by "
            f"{_change(found, found.distances[at])}. The other sections of this page compare the "
            "two releases' estimates, whether released or not."
        )
    yield _around_horizon(found)
    yield figures.released(
        found.times, found.distances, found.horizon, found.percent, subject_of(review)
    )


def _around_horizon(found: ReleasedFigures) -> Table:
    horizon, changes = found.horizon - found.start, found.changes
    rows: tuple[Row, ...] = tuple(
        (
            Cell(str(found.start + at), mark="kept" if at < horizon else "step" * (at == horizon)),
            *(number(v[at], _level_decimals(found)) for v in (found.values, found.estimates)),
            *(signed(v[at], _decimals(found)) for v in changes),
        )
        for at in range(max(horizon - _KEPT_ROWS, 0), len(found))[:_MOST_ROWS]
    )
    unit = " (%)" * found.percent
    columns = (
        "Period",
        "Released",
        "Estimated",
        f"Released change{unit}",
        f"Estimated change{unit}",
    )
    note = "The column released of the primary method's data file has every period."
    return Table("Where old figures meet new ones", columns, rows, (1, 2, 3, 4), note, "whole")
