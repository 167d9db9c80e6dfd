"""A `composite` spec's total, and the `comptype` and `compwt` of its parts."""

from collections.abc import Sequence

from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.config.aggregates import AggregateFormula, FormulaTerm, form
from sitegen.inputs.x13.arguments import SpecBlock
from sitegen.inputs.x13.translation import Translation

_SIGNS = {"add": 1.0, "sub": -1.0, "none": 0.0}


def part_weight(block: SpecBlock) -> float | InputError:
    """The series' weight in a total, or 0. A fault matters only to a total that needs it."""
    kind, weight = block.take("comptype"), block.take("compwt")
    try:
        if kind and kind.words in (["mult"], ["div"]):
            raise kind.error("only sums and differences can be adjusted indirectly; use add or sub")
        if weight and weight.number() <= 0:
            raise weight.error("write a weight above zero, and comptype = sub to subtract")
        return (kind.choice(_SIGNS) if kind else 0.0) * (weight.number() if weight else 1.0)
    except InputError as error:
        return error


def on_span(translation: Translation) -> Series:
    first, last = (Period.parse(end) if end else None for end in translation.values["span"])
    series = translation.series
    return series.window(first or series.start, last or series.end)


def total_of(block: SpecBlock, id_: str, parts: Sequence[tuple[Series, float]]) -> Series:
    if not parts:
        raise block.error(
            "has no parts; give their specs comptype = add, and list them before this one in a "
            "metafile"
        )
    if len({series.frequency for series, _ in parts}) > 1:
        raise block.error("has monthly and quarterly parts; use series of one frequency")
    terms = tuple(FormulaTerm(series=str(n), weight=weight) for n, (_, weight) in enumerate(parts))
    known = {str(n): series for n, (series, _) in enumerate(parts)}
    return form(id_, AggregateFormula(parts=terms), known)
