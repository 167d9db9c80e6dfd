"""What a diagnostic is given, and what it declares."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from sitegen.core.adjuster import Adjuster
from sitegen.core.closures import closures_as_gaps
from sitegen.core.config.settings import Options, Settings
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.diagnostics.common.acceptable_range import RangeRule
from sitegen.diagnostics.common.additive_components import additive_components
from sitegen.diagnostics.common.crises import Crises, find_crises
from sitegen.diagnostics.common.glossary import GlossaryTerm
from sitegen.diagnostics.common.x11_components import X11Components, x11_components
from sitegen.diagnostics.finding import Finding
from sitegen.methods.prior_factors import prior_adjusted

ResultT = TypeVar("ResultT")

Numbers = Mapping[str, float | str | None]
# Settings by their dotted keys. The key METHOD names another method.
Changes = tuple[tuple[str, object], ...]
METHOD = "method"

# The headings of the tables of statistics, in their order.
GROUPS = STABILITY, REVISIONS, QUALITY, SEASONALITY, LEFT, ROUGHNESS = (
    "Stability",
    "Revisions",
    "Quality measures",
    "Seasonality in the data",
    "Left after adjustment",
    "Roughness and flexibility",
)


@dataclass(frozen=True)
class StatisticInfo:
    """How a Statistic is named and explained. A `test` has a p-value, in a column of its own."""

    label: str
    meaning: str
    source: str
    decimals: int
    test: bool = False
    acceptable: RangeRule | None = None


@dataclass(frozen=True)
class Column:
    """A number for summary.csv. With a `label`, it is also a row of the comparison's table.

    Without `decimals` the row's largest value gets three digits. An `optional` row is left out
    where no method has a value. `before` is the key of the row that it must precede.
    """

    key: str
    label: str = ""
    decimals: int | None = None
    optional: bool = False
    before: str = ""
    acceptable: RangeRule | None = None


@dataclass(frozen=True)
class Proposal:
    """Settings to try against a finding. `label` is a phrase such as "a 3x9 seasonal filter"."""

    label: str
    changes: Changes


class _AsMethodSawIt(Adjuster):
    """An adjuster whose results lack the prior factors, and have gaps in periods of closure."""

    def __init__(self, inner: Adjuster) -> None:
        self._inner, self.settings = inner, inner.settings

    @property
    def result(self) -> Decomposition:
        return _as_method_saw_it(self._inner.result)

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> Adjuster:
        return _AsMethodSawIt(self._inner.on(first, last, hold, as_span))

    def vintages(self, steps: Sequence[tuple[Period, Hold]]) -> list[Decomposition]:
        return list(map(_as_method_saw_it, self._inner.vintages(steps)))


def _as_method_saw_it(d: Decomposition) -> Decomposition:
    return closures_as_gaps(prior_adjusted(d))


@dataclass(frozen=True, eq=False)
class Evidence:
    """One adjustment under examination. `evidence[diagnostic]` computes a result, once."""

    decomposition: Decomposition
    settings: Settings = field(default_factory=Settings)
    refittable: Adjuster | None = None
    results: dict["Diagnostic[Any]", object] = field(default_factory=dict)

    @classmethod
    def of(cls, adjuster: Adjuster, settings: Settings | None = None) -> "Evidence":
        """`settings` may give the diagnostics other options than the adjuster's own."""
        judged = _AsMethodSawIt(adjuster)
        return cls(judged.result, settings or adjuster.settings, judged)

    def __getitem__(self, diagnostic: "Diagnostic[ResultT]") -> ResultT:
        if diagnostic not in self.results:
            self.results[diagnostic] = diagnostic.compute(self)
        return cast(ResultT, self.results[diagnostic])

    @property
    def adjuster(self) -> Adjuster:
        if self.refittable is None:
            raise NotApplicable("the adjustment cannot be made again on another span")
        return self.refittable

    @cached_property
    def components(self) -> X11Components:
        return x11_components(self.decomposition)

    @cached_property
    def crises(self) -> Crises:
        return find_crises(additive_components(self.decomposition))


@dataclass(frozen=True, eq=False)
class Diagnostic(Generic[ResultT]):
    """A diagnostic with all that the site says of it. It is graded if it has `findings`.

    If it lists `statistics`, its result maps each of their keys to a Statistic. Any other result
    gives its `columns` through `numbers`. Both are shown under the heading `group`. `options`
    are its settings, among them its Limits. `proposals` are the settings to try where a finding
    fails, the least intrusive first.
    """

    group: str
    compute: Callable[[Evidence], ResultT]
    statistics: Mapping[str, StatisticInfo] = field(default_factory=dict)
    columns: tuple[Column, ...] = ()
    numbers: Callable[[ResultT], Numbers] = lambda result: {}
    findings: Callable[[ResultT, Evidence], Iterable[Finding]] | None = None
    proposals: Callable[[Evidence], Iterable[Proposal]] = lambda evidence: ()
    options: tuple[type[Options], ...] = ()
    terms: tuple[GlossaryTerm, ...] = ()
