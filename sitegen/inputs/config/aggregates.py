"""The [aggregates.*] tables: which series are sums of which."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from sitegen.core.config.fields import StrictRecord
from sitegen.core.config.job_inputs import Raking
from sitegen.core.errors import InputError, Problem
from sitegen.core.overlap import common_span, cut
from sitegen.core.period import frequency_name
from sitegen.core.series import Series
from sitegen.inputs.config.layers import CONFIG_FILE, Layer
from sitegen.inputs.ids import slug
from sitegen.inputs.validation import Fault, suggest, validate

_PARTS_HELP = 'a list such as ["north", "-imports", { series = "orders", weight = -1, lag = 1 }]'


class FormulaTerm(StrictRecord):
    """One part of an aggregate as the configuration states it: an id, a weight and a lag."""

    series: str = Field(description="a series' id")
    weight: float = Field(1.0, description="a number")
    lag: int = Field(0, ge=0, le=12, description="a number of periods from 0 to 12")


def _term(written: object) -> object:
    if not isinstance(written, str):
        return written
    return {"series": written.removeprefix("-"), "weight": -1.0 if written[:1] == "-" else 1.0}


class AggregateFormula(StrictRecord):
    """One [aggregates.*] table: the parts of a total, and how they are raked."""

    parts: tuple[Annotated[FormulaTerm, BeforeValidator(_term)], ...] = Field(
        min_length=1, description=_PARTS_HELP
    )
    rake: Raking = Field("none", description='"none", "annual" or "period"')

    @model_validator(mode="after")
    def _rakes_each_part_once(self) -> Self:
        if len({(term.series, term.lag) for term in self.parts}) < len(self.parts):
            raise ValueError("a part is listed twice; list it once, with a weight")
        if self.rake != "none" and any(term.lag or not term.weight for term in self.parts):
            raise ValueError("rake needs parts without lags or zero weights; leave it out")
        return self


def formulas(
    layers: Sequence[Layer], faults: list[Problem]
) -> list[tuple[Layer, AggregateFormula]]:
    """The valid aggregate tables, ordered so that each follows those of its parts."""
    found = {}
    for layer in layers:
        formula, wrong = validate(AggregateFormula, layer.values)
        if layer.name != slug(layer.name):
            wrong.append(Fault((), f"this is no id; write one such as {slug(layer.name)}"))
        faults += map(layer.problem, wrong)
        if formula is not None:
            found[layer.name] = layer, formula
    needs = {name: [term.series for term in pair[1].parts] for name, pair in found.items()}
    try:
        return [found[name] for name in TopologicalSorter(needs).static_order() if name in found]
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"these form a cycle ({' needs '.join(cycle)}); remove one of them"
        faults.append(found[cycle[0]][0].problem(Fault(("parts",), message)))
        return []


def part_faults(
    layer: Layer, formula: AggregateFormula, known: Mapping[str, Series], complete: bool
) -> Iterator[Problem]:
    """Report an aggregate's unknown parts and mixed frequencies.

    An unknown part is a fault only if the project is `complete`, that is, every file was read.
    """
    for name in dict.fromkeys(term.series for term in formula.parts):
        if name not in known and complete:
            advice = suggest(name, list(known), "ids")
            yield layer.problem(Fault(("parts",), f"there is no series {name}; {advice}"))
    names = (layer.name, *(term.series for term in formula.parts))
    kinds = {frequency_name(known[name].frequency): name for name in names if name in known}
    if len(kinds) > 1:
        mixed = " and ".join(f"{name} is {kind}" for kind, name in kinds.items())
        yield layer.problem(Fault(("parts",), f"{mixed}; use series of one frequency"))


def form(id_: str, formula: AggregateFormula, known: Mapping[str, Series]) -> Series:
    """Compute the total of an aggregate over the span that its parts share."""
    if missing := [term.series for term in formula.parts if term.series not in known]:
        raise InputError(f"the aggregate {id_} needs {missing[0]}, which could not be read")
    parts = [(known[term.series], term) for term in formula.parts]
    first, last = common_span([(series, term.lag) for series, term in parts])
    rows = [t.weight * cut(s.values, s.start + t.lag, first, last) for s, t in parts]
    total = Series(id_, id_, first, np.sum(rows, axis=0), CONFIG_FILE).window(first, last)
    if not len(total):
        raise InputError(f"the parts of the aggregate {id_} share no period; check their dates")
    return total
