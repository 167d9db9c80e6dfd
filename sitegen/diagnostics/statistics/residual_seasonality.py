"""Is seasonality left? Maravall's QS, and X-11's F test on the adjusted series."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from sitegen.core.arrays import Array
from sitegen.core.config.settings import Settings
from sitegen.diagnostics import proposals
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange, conventional
from sitegen.diagnostics.common.glossary import GlossaryTerm
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.diagnostic import (
    LEFT,
    Diagnostic,
    Evidence,
    Proposal,
    StatisticInfo,
)
from sitegen.diagnostics.finding import (
    FAILED,
    Finding,
    Limits,
    as_history,
    by_smallest_p,
    limit_pair,
    rule_text,
)
from sitegen.diagnostics.statistics.f_tests import between_seasons
from sitegen.diagnostics.statistics.qs import EVEN, qs_of_changes, qs_of_irregular

# The Census program's span for recent QS and for spectra, in months or quarters alike.
RECENT_PERIODS = 96
_RECENT_YEARS = 3


SMALL_P = "A small p-value means that seasonality is left."


class ResidualSeasonalityLimits(Limits):
    """The p-values below which seasonality counts as left."""

    residual_p: tuple[float, float] = limit_pair(0.01, 0.001, "the p-values")


def residual_tests(evidence: Evidence) -> dict[str, Statistic]:
    c = evidence.components
    both = partial(_both, c)
    adjusted = (c.adjusted, c.robust_adjusted)
    return {
        "qs_adjusted": both(qs_of_changes, *adjusted),
        "qs_adjusted_recent": both(qs_of_changes, *(a[-RECENT_PERIODS:] for a in adjusted)),
        "qs_irregular": both(qs_of_irregular, c.irregular, c.robust_irregular),
        "residual_f": both(_residual_f, *adjusted),
        "residual_f_recent": both(partial(_residual_f, recent=True), *adjusted),
    }


def _both(
    c: X11Components, test: Callable[[X11Components, Array], Statistic], *series: Array
) -> Statistic:
    return replace(test(c, series[0]), without_outliers=test(c, series[1]))


def _residual_f(c: X11Components, values: Array, recent: bool = False) -> Statistic:
    """The analysis of variance of the changes over a quarter (Ladiray and Quenneville 2001)."""
    lag, wanted = c.frequency // 4, _RECENT_YEARS * c.frequency
    changes = values[lag:] - values[:-lag]
    if recent and len(changes) < wanted:
        return absent("it needs three years and a quarter of data")
    test = between_seasons(
        changes[-wanted:] if recent else changes, c.frequency, c.noise_in(values)
    )
    return test.statistic(EVEN, "the adjusted series' changes repeat exactly every year")


def findings(statistics: Mapping[str, Statistic], evidence: Evidence) -> Iterator[Finding]:
    limits = evidence.settings.options(ResidualSeasonalityLimits)
    finding = Finding(
        "Seasonality left after adjustment",
        "Seasonality is left in the adjusted series",
        f"the smallest p-value is {rule_text(limits.residual_p, 'below')}",
        "the QS and residual-seasonality tests of X-13ARIMA-SEATS",
        "spectrum-left",
        "Try a shorter seasonal filter, or the other transform.",
    )
    keys = {
        "QS": "qs_adjusted",
        "recent QS": "qs_adjusted_recent",
        "F": "residual_f",
        "recent F": "residual_f_recent",
    }
    tests = {label: statistics[key] for label, key in keys.items()}
    whole, c = by_smallest_p(finding, tests, limits.residual_p), evidence.components
    if (first := limits.first_judged(c)) == c.start:
        yield whole
        return
    adjusted = [values[first - c.start :] for values in (c.adjusted, c.robust_adjusted)]
    if evidence.crises.mask(c)[first - c.start :].any():
        # Two lockdowns a year apart would pass for a season.
        adjusted[0] = adjusted[1]
    tests = {
        "QS": _both(c, qs_of_changes, *adjusted),
        "F": _both(c, _residual_f, *adjusted),
        f"F of the last {_RECENT_YEARS} years": statistics["residual_f_recent"],
    }
    recent = by_smallest_p(finding, tests, limits.residual_p)
    yield replace(recent, value=f"from {first} on, {recent.value}")
    if whole.result in FAILED and recent.result == "passed":
        whole = replace(whole, value=f"over all years, {whole.value}")
        yield as_history(whole, "Seasonality is left in earlier years")


def _proposals(evidence: Evidence) -> Iterator[Proposal]:
    yield from proposals.stated_crises(evidence)
    yield from proposals.seasonal_filters(evidence, longer=False)
    yield from proposals.other_transform(evidence)


def _acceptable(settings: Settings) -> AcceptableRange:
    return AcceptableRange(settings.options(ResidualSeasonalityLimits).residual_p[0], of_p=True)


_STATISTICS = {
    "qs_adjusted": StatisticInfo(
        "QS, adjusted",
        f"QS of the adjusted series. {SMALL_P}",
        sources.X13_MANUAL,
        2,
        test=True,
        acceptable=_acceptable,
    ),
    "qs_adjusted_recent": StatisticInfo(
        "QS, adjusted, recent",
        f"QS of the last 96 adjusted values. {SMALL_P}",
        sources.X13_MANUAL,
        2,
        test=True,
        acceptable=_acceptable,
    ),
    "qs_irregular": StatisticInfo(
        "QS, irregular",
        f"QS of the irregular. {SMALL_P}",
        sources.X13_MANUAL,
        2,
        test=True,
        acceptable=conventional(0.01, of_p=True),
    ),
    "residual_f": StatisticInfo(
        "Residual seasonality F",
        f"Whether the adjusted series' changes differ by month or quarter. {SMALL_P}",
        sources.LADIRAY_QUENNEVILLE,
        2,
        test=True,
        acceptable=_acceptable,
    ),
    "residual_f_recent": StatisticInfo(
        "Residual seasonality F, recent",
        f"The residual seasonality F of the last three years. {SMALL_P}",
        sources.LADIRAY_QUENNEVILLE,
        2,
        test=True,
        acceptable=_acceptable,
    ),
}

DIAGNOSTIC = Diagnostic(
    LEFT,
    residual_tests,
    _STATISTICS,
    findings=findings,
    proposals=_proposals,
    options=(ResidualSeasonalityLimits,),
    terms=(
        GlossaryTerm(
            *("seasonality-left", "Seasonality left", "seasonality (?:is )?left|QS"),
            "A yearly pattern that survives adjustment. QS tests whether changes resemble those "
            "one and two years before, and F whether the months still differ on average.",
            before="p-value",
        ),
    ),
)
