"""Whether a series' own noise, or a crisis, explains why its sliding spans differ."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import additive_components
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.finding import Finding, as_noise

# The mean difference between spans, in standard deviations of the noise. Sound simulated series
# average 0.25 for factors and 0.37 for changes, and stay below these.
EXPLAINED = {"seasonal": 0.6, "change": 0.9}
NAMES = {"seasonal": "seasonal factors", "change": "adjusted changes"}
_SIGMAS_IN_MEAN_DIFFERENCE = 2 / np.sqrt(np.pi)


def weighed(
    finding: Finding,
    differences: Array,
    name: str,
    spans: Timeline,
    percent: PercentScale,
    evidence: Evidence,
) -> Finding:
    """A poor finding on these differences between spans, made uncertain if noise explains them."""
    calm = ~evidence.crises.mask(spans) & ~np.isnan(differences)
    if not calm.any() or not (noise := _noise(evidence, spans, percent)):
        return finding
    multiple, limit = float(differences[calm].mean()) / noise, EXPLAINED[name]
    finding = replace(
        finding,
        rule=f"{finding.rule}; but only uncertain if the spans differ by at most {limit:g} times "
        "the noise, and no setting that was tried removes it",
        value=f"{finding.value}; on average they differ by {multiple:.2f} times the series' noise "
        f"of {noise:.1f}%",
    )
    if multiple > limit:
        return finding
    return as_noise(finding, f"unsettles the {NAMES[name]}", spans.frequency)


def _noise(evidence: Evidence, spans: Timeline, percent: PercentScale) -> float:
    """Its standard deviation in percent, from the seasonal-irregular's changes on the year."""
    d = evidence.decomposition
    parts = additive_components(d, LOG if percent.size is None else NONE)
    calm: Mask = ~evidence.crises.mask(d)
    values = np.where(calm, parts.raw_seasonal, np.nan)[spans.start - d.start :]
    changes = np.abs(values[d.frequency :] - values[: -d.frequency])
    if np.isnan(changes).all():
        return 0.0
    scale = 1.0 if parts.power == LOG else 100 / (percent.size or np.abs(parts.data).mean())
    return float(scale * np.nanmean(changes) / _SIGMAS_IN_MEAN_DIFFERENCE)
