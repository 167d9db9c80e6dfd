"""Statistics across a site's series, from their Summaries alone."""

from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.review.summary import Summary

_MOST_GROUPS = 4
_MOST_BASELINES = 2


@dataclass(frozen=True)
class UsedMethod:
    """A method that gave a result for some series, and how many got each grade."""

    method: str
    title: str
    slot: int
    grades: Counter[str]


class SiteStatistics:
    """What the methods are compared by, gathered in one pass over the Summaries.

    `keys` are the statistics to keep. `refits` says how the revisions' refits were made.
    """

    def __init__(self, keys: Collection[str], summaries: Iterable[Summary] = ()) -> None:
        self.refits: set[str] = set()
        self._groups: list[str] = []
        self._methods: dict[str, UsedMethod] = {}
        self._filtered: set[str] = set()
        # By statistic and method: the place of each series that has it, and its value in turn.
        self._numbers: dict[str, dict[str, array[float]]] = {key: {} for key in keys}
        for summary in summaries:
            self.add(summary)

    def add(self, summary: Summary) -> None:
        for each in summary.methods:
            new = UsedMethod(each.method, each.title, each.slot, Counter())
            self._methods.setdefault(each.method, new).grades[each.grade or each.status] += 1
            if "trend_filter" in each.fields:
                self._filtered.add(each.method)
            if (refit := each.fields.get("revision_refit")) is not None:
                self.refits.add(str(refit))
            for key, by_method in self._numbers.items():
                if isinstance(value := each.fields.get(key), int | float):
                    by_method.setdefault(each.method, array("d")).extend((len(self._groups), value))
        self._groups.append(summary.group)

    @property
    def used(self) -> list[UsedMethod]:
        graded = (u for u in self._methods.values() if u.grades.keys() - {"skipped", "failed"})
        return sorted(graded, key=lambda u: (u.slot, u.method))

    @property
    def baselines(self) -> list[UsedMethod]:
        """The methods that end in X-11's filters, as in the paper; failing those, the first."""
        filtered = [each for each in self.used if each.method in self._filtered]
        return (filtered or self.used[:1])[:_MOST_BASELINES]

    def _values(self, key: str) -> Iterator[tuple[str, Ints, Array]]:
        for method, found in self._numbers[key].items():
            yield method, np.array(found[::2], np.int64), np.array(found[1::2])

    def by_group(self, key: str) -> dict[str, dict[str, Array]]:
        """A statistic's values by group and method. The smaller groups are pooled."""
        sizes = Counter(self._groups)
        ranked = sorted(sizes, key=lambda name: (not name, -sizes[name], name))
        kept = ranked if len(ranked) <= _MOST_GROUPS else ranked[: _MOST_GROUPS - 1]
        rest = "Other series" if any(kept) else "All series"
        names = list(dict.fromkeys(name or rest for name in (*kept, "")))
        panels = np.array([names.index(g if g and g in kept else rest) for g in self._groups])
        found: dict[str, dict[str, Array]] = {name: {} for name in names}
        for method, places, values in self._values(key):
            for panel in np.unique(panels[places]):
                found[names[panel]][method] = values[panels[places] == panel]
        return {name: group for name, group in found.items() if group}

    def revision_ratios(self, baseline: str, key: str) -> dict[str, Array]:
        """Each method's revision over the baseline's, for the series where neither is 0."""
        every = {method: np.zeros(len(self._groups)) for method in (baseline, *self._numbers[key])}
        for method, places, values in self._values(key):
            every[method][places] = values
        below = every.pop(baseline)
        both = {method: (above != 0) & (below != 0) for method, above in every.items()}
        return {k: every[k][mask] / below[mask] for k, mask in both.items() if mask.any()}


def geometric_mean(values: Array) -> float:
    return float(np.exp(np.log(values).sum() / len(values)))


def doublings(ratios: Array, edges: Array) -> Array:
    """Counts between `edges`, which are powers of two; the end classes take what lies beyond."""
    classes = edges[1:-1].searchsorted(np.log2(ratios), "right")
    return np.bincount(classes, minlength=len(edges) - 1).astype(np.float64)
