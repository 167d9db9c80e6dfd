"""A `composite` spec's total, and the `comptype` and `compwt` of its parts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.config.aggregates import AggregateFormula, FormulaTerm, form
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.language.arguments import SpecBlock

_SIGNS = {"add": 1.0, "sub": -1.0, "mult": 1.0, "div": 1.0, "none": 0.0}
_OPERATIONS: dict[str, np.ufunc] = {"add": np.add, "mult": np.multiply, "div": np.divide}
ONLY_DIRECT = (
    "a part has comptype = mult or div, so this total is adjusted directly only; sitegen's "
    "indirect adjustment needs a sum"
)


def part_operation(block: SpecBlock) -> str:
    """How the series joins the total of the parts before it. Subtraction is in its weight."""
    kind = block.arguments.get("comptype")
    return kind.words[0] if kind and kind.words in (["mult"], ["div"]) else "add"


def part_weight(block: SpecBlock) -> float | InputError:
    """The series' weight in a total, or 0. A fault matters only to a total that needs it."""
    kind, weight = block.take("comptype"), block.take("compwt")
    try:
        if weight and weight.number() <= 0:
            raise weight.error("write a weight above zero, and comptype = sub to subtract")
        return (kind.choice(_SIGNS) if kind else 0.0) * (weight.number() if weight else 1.0)
    except InputError as error:
        return error


def on_span(translation: Translation) -> Series:
    first, last = (Period.parse(end) if end else None for end in translation.values["span"])
    series = translation.series
    return series.window(first or series.start, last or series.end)


def total_of(
    block: SpecBlock, id_: str, parts: Sequence[tuple[Series, float]], operations: Sequence[str]
) -> Series:
    if not parts:
        raise block.error(
            "has no parts; give their specs comptype = add, and list them before this one in a "
            "metafile"
        )
    if len({series.frequency for series, _ in parts}) > 1:
        raise block.error("has monthly and quarterly parts; use series of one frequency")
    terms = tuple(FormulaTerm(series=str(n), weight=weight) for n, (_, weight) in enumerate(parts))
    known = {str(n): series for n, (series, _) in enumerate(parts)}
    total = form(id_, AggregateFormula(parts=terms), known)
    if set(operations) == {"add"}:
        return total
    if operations[0] != "add":
        raise block.error("its first part multiplies or divides nothing; give it comptype = add")
    values = np.zeros(len(total))
    for (series, weight), name in zip(parts, operations, strict=True):
        own = weight * cut(series.values, series.start, total.start, total.end)
        if name == "div" and len(zeros := np.flatnonzero(own == 0)):
            period = total.start + int(zeros[0])
            raise block.error(f"it divides by {series.file}, which is 0 in {period}; cut its span")
        values = _OPERATIONS[name](values, own)
    return replace(total, values=values)
