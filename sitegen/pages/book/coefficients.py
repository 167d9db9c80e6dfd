"""Tables of a model's coefficients."""

import math
from collections.abc import Sequence

from sitegen.core.scale import LOG
from sitegen.diagnostics.model.coefficients import Coefficient
from sitegen.figures.common.book_context import BookContext, scale_units
from sitegen.pages.common.views import Table
from sitegen.pages.common.wording import MISSING, decimals_for, number, signed

_INSTEAD = {"fixed": "fixed", "edge": "at the edge", "unknown": "not estimable"}
# A larger coefficient reflects its regressor's units, and means nothing as a percentage.
_LARGEST_LOG = 20

# The cells that name a coefficient, and the coefficient.
CoefficientRow = tuple[tuple[str, ...], Coefficient]

ESTIMATE_COLUMNS = ("Coefficient", "Standard error", "t-value")


def estimate_cells(found: Coefficient, decimals: int) -> tuple[str, str, str]:
    error = _INSTEAD.get(found.status) or number(found.error, decimals)
    value = MISSING if found.status == "unknown" else number(found.value, decimals)
    return value, error, number(found.t_value, 2)


def effects_table(
    context: BookContext,
    power: float,
    caption: str,
    heads: Sequence[str],
    rows: Sequence[CoefficientRow],
    note: str,
) -> Table:
    """Regression effects, which under logs are also given in percent."""
    logs, resolution = power == LOG, context.parts.resolution
    columns = (*heads, *["Effect"] * logs, *ESTIMATE_COLUMNS)
    cells = tuple(
        (
            *names,
            *[_percent(found)] * logs,
            *estimate_cells(found, _decimals(found, logs, resolution)),
        )
        for names, found in rows
    )
    scale = "natural logs" if logs else scale_units(power, context.subject)
    note = f"Coefficients are in {scale}. {note}".strip()
    return Table(caption, columns, cells, tuple(range(len(heads), len(columns))), note)


def _decimals(found: Coefficient, logs: bool, resolution: float) -> int:
    """Enough decimals for two or three digits of the standard error."""
    if found.error > 0:
        return max(decimals_for(found.error, 2), 4) if logs else decimals_for(found.error, 3)
    return 4 if logs else decimals_for(found.value if abs(found.value) > resolution else 0)


def _percent(found: Coefficient) -> str:
    if found.status == "unknown" or found.value > _LARGEST_LOG:
        return MISSING
    return f"{signed(100 * math.expm1(found.value), 2)}%"
