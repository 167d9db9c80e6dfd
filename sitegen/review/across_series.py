"""Statistics across a site's series, from their Summaries alone."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.review.summary import MethodSummary, Summary

_MOST_GROUPS = 4
_MOST_BASELINES = 2


@dataclass(frozen=True)
class UsedMethod:
    """A method that gave a result for some series, and how many got each grade."""

    method: str
    title: str
    slot: int
    grades: Counter[str]


def methods_used(summaries: Sequence[Summary]) -> list[UsedMethod]:
    used: dict[str, UsedMethod] = {}
    for each in (method for summary in summaries for method in summary.methods):
        record = used.setdefault(
            each.method, UsedMethod(each.method, each.title, each.slot, Counter())
        )
        record.grades[each.grade or each.status] += 1
    graded = (u for u in used.values() if u.grades.keys() - {"skipped", "failed"})
    return sorted(graded, key=lambda u: (u.slot, u.method))


def _number(method: MethodSummary, key: str) -> float | None:
    value = method.fields.get(key)
    return None if value is None or isinstance(value, str) else value


def by_group(summaries: Sequence[Summary], key: str) -> dict[str, dict[str, Array]]:
    """A statistic's values by group and method. The smaller groups are pooled."""
    sizes = Counter(summary.group for summary in summaries)
    ranked = sorted(sizes, key=lambda name: (not name, -sizes[name], name))
    kept = ranked if len(ranked) <= _MOST_GROUPS else ranked[: _MOST_GROUPS - 1]
    rest = "Other series" if any(kept) else "All series"
    values: dict[str, dict[str, list[float]]] = {name or rest: {} for name in (*kept, "")}
    for summary in summaries:
        group = values[summary.group if summary.group in kept and summary.group else rest]
        for method in summary.methods:
            if (value := _number(method, key)) is not None:
                group.setdefault(method.method, []).append(value)
    return {
        name: {method: np.array(found) for method, found in group.items()}
        for name, group in values.items()
        if group
    }


def baselines(summaries: Sequence[Summary], used: Sequence[UsedMethod]) -> list[UsedMethod]:
    """The methods that end in X-11's filters, as in the paper; failing those, the first."""
    filtered = {m.method for s in summaries for m in s.methods if "trend_filter" in m.fields}
    return ([each for each in used if each.method in filtered] or list(used[:1]))[:_MOST_BASELINES]


def revision_ratios(summaries: Sequence[Summary], baseline: str, key: str) -> dict[str, Array]:
    """Each method's revision over the baseline's, for the series where both have one above 0."""
    ratios = defaultdict(list)
    for summary in summaries:
        found = {method.method: _number(method, key) for method in summary.methods}
        if below := found.pop(baseline, None):
            for method, above in found.items():
                if above:
                    ratios[method].append(above / below)
    return {method: np.array(values) for method, values in ratios.items()}


def geometric_mean(values: Array) -> float:
    return float(np.exp(np.log(values).mean()))


def doublings(ratios: Array, edges: Array) -> Array:
    """Counts between `edges`, which are powers of two; the end classes take what lies beyond."""
    return np.histogram(np.log2(ratios).clip(edges[0], edges[-1]), edges)[0].astype(np.float64)
