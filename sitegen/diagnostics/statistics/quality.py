"""M1 to M11 and Q (Lothian and Morry 1978), with the Census program's limits and weights."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import MONTHLY
from sitegen.diagnostics import proposals
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange, RangeRule, conventional
from sitegen.diagnostics.common.glossary import GlossaryTerm
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.diagnostic import (
    QUALITY,
    Diagnostic,
    Evidence,
    Proposal,
    StatisticInfo,
)
from sitegen.diagnostics.finding import (
    Finding,
    Limits,
    as_noise,
    limit_pair,
    result_above,
    rule_text,
)
from sitegen.diagnostics.statistics import seasonality
from sitegen.methods.x11.seasonal import filter_for

_WORST = 3.0
_WEIGHTS = dict(
    zip((f"m{k}" for k in range(1, 12)), (10, 11, 10, 8, 11, 10, 18, 7, 7, 4, 4), strict=True)
)
# Where the seasonal's movement cannot be measured, these take over the weights.
_STAND_INS = {"m8": "m7", "m9": "m7", "m10": "m1", "m11": "m2"}
# These say how large the irregular is, which no adjustment can change.
_OF_NOISE = ("m1", "m2", "m3", "m5")
_YEARS_FOR_MOVEMENT = 6
_NO_IRREGULAR = "there is no irregular"
_STILL = "the series does not vary about a straight line"


class QualityLimits(Limits):
    """The limits of Q and M7."""

    q: tuple[float, float] = limit_pair(1.0, 1.2, "the values")
    m7: tuple[float, float] = limit_pair(1.0, 1.5, "the values")


def quality_statistics(evidence: Evidence) -> dict[str, Statistic]:
    c, m7 = evidence.components, evidence[seasonality.DIAGNOSTIC]["m7"]
    found = {"m1": _m1(c), "m2": _m2(c), "m7": m7} | _movement(c)
    if np.ptp(c.irregular) > c.context.noise:
        found |= {
            "m3": _bounded((c.ic_ratio * MONTHLY / c.frequency - 1) / 2),
            "m4": _m4(c),
            "m5": _bounded((_cyclical_dominance(c) * MONTHLY / c.frequency - 0.5) / 5),
            "m6": _bounded(abs(c.moving_seasonality_ratio - 4) / 2.5),
        }
    else:
        found |= dict.fromkeys(("m3", "m4", "m5", "m6"), absent(_NO_IRREGULAR))
    counted = [key if found[key].value is not None else _STAND_INS.get(key) for key in _WEIGHTS]
    weights = list(zip(counted, _WEIGHTS.values(), strict=True))
    if not _uses_3x5(c):
        weights = [(key, weight) for key, weight in weights if key != "m6"]
        if found["m6"].value is not None:
            found["m6"] = replace(found["m6"], detail="not counted in Q")
    without_m2 = [(key, weight) for key, weight in weights if key != "m2"]
    return found | {"q": _q(found, weights), "q2": _q(found, without_m2)}


def _q(found: dict[str, Statistic], weights: list[tuple[str | None, int]]) -> Statistic:
    if found["m7"].value is None:
        return found["m7"]
    pairs = [(found[key].value, weight) for key, weight in weights if key is not None]
    values, used = np.array([pair for pair in pairs if pair[0] is not None]).T
    return Statistic(float(values @ used / used.sum()))


def _uses_3x5(c: X11Components) -> bool:
    """M6 judges that filter alone, and not where it was only the choice of last resort."""
    if c.tables is None or set(c.tables.seasonal_filters) != {"3x5"}:
        return False
    tried = c.tables.selection_ratios
    return c.tables.selected_filter is None or (bool(tried) and filter_for(tried[-1]) == "3x5")


def _bounded(value: float) -> Statistic:
    return Statistic(float(min(max(value, 0.0), _WORST)))


def _mean_change(c: X11Components, values: Array, lag: int) -> float:
    return float(c.context.changes(values, lag).sum()) / (len(values) - lag)


def _m1(c: X11Components) -> Statistic:
    """The irregular's share of the squared mean changes over a quarter."""
    parts = (c.modified_irregular, c.trend, c.seasonal, c.calendar)
    changes = (
        np.array([_mean_change(c, part, c.frequency // 4) for part in parts]) / c.context.noise
    )
    if changes.max() <= 1:
        return absent("the series does not change from quarter to quarter")
    return _bounded(10 * changes[0] ** 2 / (changes @ changes))


def _m2(c: X11Components) -> Statistic:
    """The irregular's share of the variance about the trend's straight line."""
    time = np.arange(len(c)) - (len(c) - 1) / 2
    parts = (c.trend, c.modified_irregular, c.seasonal, c.calendar, c.shifts)
    sums = np.array([c.as_sum(part) for part in parts]) / c.context.noise
    trend, irregular = sums[0] - sums[0].mean(), sums[1]
    whole = np.var(trend - time * (time @ trend) / (time @ time) + sums[1:].sum(axis=0))
    # The Census program deducts the variance of all outliers, though only shifts were left in.
    rest = abs(whole - np.var(c.as_sum(c.outliers) / c.context.noise))
    if min(whole, rest) <= 1:
        return absent(_STILL)
    return _bounded(10 * np.mean(irregular**2) / rest)


def _m4(c: X11Components) -> Statistic:
    """The number of runs up and down against that of white noise, in units of its 1% limit."""
    steps, size = np.diff(c.irregular), len(c)
    rising = steps[np.abs(steps) > c.context.noise] > 0
    runs = 1 + np.count_nonzero(rising[1:] != rising[:-1])
    return _bounded(abs(runs - (2 * size - 1) / 3) / np.sqrt((16 * size - 29) / 90) / 2.577)


def _cyclical_dominance(c: X11Components) -> float:
    """The span, interpolated, from which the trend's mean change stays above the irregular's."""
    ratios = [
        _mean_change(c, c.irregular, lag) / max(_mean_change(c, c.trend, lag), c.context.noise)
        for lag in range(1, c.frequency + 1)
    ]
    noisy = [lag for lag, ratio in enumerate(ratios, 1) if ratio >= 1]
    lag = min(max(noisy, default=1), c.frequency - 1)
    here, fall = ratios[lag - 1], ratios[lag - 1] - ratios[lag]
    if not noisy:
        return min(max(1 + (here - 1) / fall, 0.5), 1.0) if fall else 1.0
    return lag + (here - 1) / fall if fall > 0 else np.inf


def _movement(c: X11Components) -> dict[str, Statistic]:
    """Year-to-year changes of the standardised seasonal: their size, and their net direction."""
    frequency, effects = c.frequency, c.seasonal_effects
    if len(c) < _YEARS_FOR_MOVEMENT * frequency:
        return dict.fromkeys(_STAND_INS, absent("it needs six years of data"))
    if c.tables is not None and "stable" in c.tables.seasonal_filters:
        return dict.fromkeys(_STAND_INS, absent("the seasonal filter is stable"))
    if not effects.any():
        return dict.fromkeys(_STAND_INS, absent("there is no seasonal"))
    effects = effects / np.abs(effects).max()
    changes = 10 * (effects[frequency:] - effects[:-frequency]) / np.sqrt(np.mean(effects**2))
    # The last two years' changes are left out, since end weights damp them.
    recent = changes[-5 * frequency : -2 * frequency]

    def net(values: Array) -> Array:
        seasons = np.arange(len(values)) % frequency
        return np.asarray(np.bincount(seasons, values) / np.bincount(seasons))

    measured = (changes, net(changes), recent, net(recent))
    return {key: _bounded(np.abs(v).mean()) for key, v in zip(_STAND_INS, measured, strict=True)}


def findings(statistics: Mapping[str, Statistic], evidence: Evidence) -> Iterator[Finding]:
    limits = evidence.settings.options(QualityLimits)
    for key, pair, test, fault, anchor, advice in (
        (
            *("q", limits.q, "Overall quality (Q)", "The overall quality measure Q is high"),
            *("variability", "Noise is large beside the seasonal: try a longer seasonal filter."),
        ),
        (
            *("m7", limits.m7, "Steadiness of the seasonal (M7)"),
            "The seasonal moves too much for its size",
            *("raw-and-smooth", "Try the other transform."),
        ),
    ):
        rule, source = f"it is {rule_text(pair, 'above')}", sources.LOTHIAN_MORRY
        finding, statistic = Finding(test, fault, rule, source, anchor, advice), statistics[key]
        if statistic.value is None:
            yield replace(finding, result="not computed", value=statistic.absent)
            continue
        value = f"{key.upper()} = {statistic.value:.2f}"
        finding = replace(finding, result=result_above(statistic.value, pair), value=value)
        if key == "q" and finding.result == "poor" and key not in limits.model_fields_set:
            finding = _weighed(finding, statistics, evidence.decomposition.frequency)
        yield finding


def _weighed(finding: Finding, statistics: Mapping[str, Statistic], frequency: int) -> Finding:
    """A poor Q, made uncertain if only the measures of noise raise it."""
    others = {key: w for key, w in _WEIGHTS.items() if key not in (*_OF_NOISE, "m6")}
    rest = _q(dict(statistics), list(others.items())).value
    finding = replace(
        finding,
        rule=f"{finding.rule}; but only uncertain if it is at most 1 without the measures of "
        "noise (M1, M2, M3 and M5), and no setting that was tried removes it",
        value=f"{finding.value}, and {rest:.2f} without the measures of noise",
    )
    return finding if rest is None or rest > 1 else as_noise(finding, "raises Q", frequency)


def _proposals(evidence: Evidence) -> Iterator[Proposal]:
    yield from proposals.stated_crises(evidence)
    yield from proposals.trading_days(evidence)
    yield from proposals.seasonal_filters(evidence, longer=True)
    yield from proposals.other_transform(evidence)


_M_MEANINGS = (
    "The irregular's share of the change over three months.",
    "The irregular's share of the variance about a straight trend.",
    "The irregular's change from period to period, against the trend's.",
    "How far the irregular's runs up and down are from random.",
    "How long the trend takes to outweigh the irregular.",
    "How badly a 3×5 filter suits the yearly changes of the irregular and the seasonal.",
    "Moving seasonality against stable seasonality.",
    "How much the seasonal changes from year to year.",
    "How far the seasonal drifts in one direction.",
    "How much the seasonal has changed from year to year in recent years.",
    "How far the seasonal has drifted in one direction in recent years.",
)


_ACCEPTABLE: dict[str, RangeRule] = {
    "m7": lambda settings: AcceptableRange(high=settings.options(QualityLimits).m7[0]),
    "q": lambda settings: AcceptableRange(high=settings.options(QualityLimits).q[0]),
}

_STATISTICS = {
    key: StatisticInfo(*about, acceptable=_ACCEPTABLE.get(key, conventional(high=1)))
    for key, about in {
        **{
            f"m{number}": (f"M{number}", meaning, sources.LOTHIAN_MORRY, 3)
            for number, meaning in enumerate(_M_MEANINGS, 1)
        },
        "q": ("Q", "A weighted mean of the M statistics.", sources.LOTHIAN_MORRY, 2),
        "q2": (
            "Q without M2",
            "Q without M2, which level shifts can distort.",
            sources.X13_MANUAL,
            2,
        ),
    }.items()
}

DIAGNOSTIC = Diagnostic(
    QUALITY,
    quality_statistics,
    _STATISTICS,
    findings=findings,
    proposals=_proposals,
    options=(QualityLimits,),
    terms=(
        GlossaryTerm(
            *("m-and-q", "M1 to M11, and Q", "M7|M statistics"),
            "Eleven measures of an adjustment's quality, each from 0 to 3, and their weighted "
            "mean. Under 1 is acceptable. M7 sets the season's movement against its size.",
            before="p-value",
        ),
    ),
)
