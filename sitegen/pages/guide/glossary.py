"""The terms that the guide explains."""

from sitegen.diagnostics.common.glossary import TECHNICAL_TERMS, UNUSUAL_PERIODS, GlossaryTerm
from sitegen.diagnostics.registry import DIAGNOSTICS, in_order

_PARTS = (
    GlossaryTerm(
        *("original", "Original, or raw", "raw (?:figure|change)"),
        "The figures as they were collected, with the season still in them.",
        basic=True,
    ),
    GlossaryTerm(
        *("adjusted", "Seasonally adjusted", "seasonally adjusted|adjusted (?:series|changes?)"),
        "The original with the season and the calendar taken out, so that any month or quarter can "
        "be compared with any other. Strikes, storms and noise all stay in. It is an estimate.",
        basic=True,
    ),
    GlossaryTerm(
        *("seasonal", "Season, or seasonal", "usual season|seasonal pattern"),
        "The pattern that comes back every year, such as December's shopping or winter's heating. "
        "It is learned from the same month in the years around, and may drift slowly.",
        basic=True,
    ),
    GlossaryTerm(
        *("calendar", "Calendar effect", "calendar"),
        "What a month gains or loses by its own calendar: five Saturdays in place of four, a leap "
        "day, an early Easter. It differs from year to year, so it is estimated apart from the "
        "season.",
        basic=True,
    ),
    GlossaryTerm(
        *("trading-day", "Trading-day effect", "trading-day"),
        "The part of the calendar effect that comes from the number of each weekday in the period.",
    ),
    GlossaryTerm(
        *("trend", "Trend", "trend"),
        "The adjusted series smoothed, to show its underlying course, business cycles included. "
        "Its last few values are revised the most, so it confirms a turn only some periods later.",
        basic=True,
    ),
    GlossaryTerm(
        *("irregular", "Irregular", "irregular"),
        "What is left of the adjusted series once the trend is taken out: noise and one-off "
        "events.",
        basic=True,
    ),
    GlossaryTerm(
        *("mode", "Multiplicative and additive", "multiplicative|additive"),
        "In a multiplicative series the season is a share of the level, such as 20% more in "
        "December, and the overview gives changes in percent. In an additive one it is an amount, "
        "such as 300 more, and changes are in the series' own units.",
    ),
    GlossaryTerm(
        *("factor", "Factor", "(?:seasonal|combined) factors?"),
        "The number by which a raw figure is divided to adjust it: 1.20 means that the period "
        "usually lies 20% above the adjusted level. An additive series has amounts to subtract "
        "instead. Next year's are projected, so that new figures can be adjusted as they arrive.",
    ),
    GlossaryTerm(
        *("gap", "Gap", "rests on an estimate"),
        "A period without a value. The method estimates one so that it can go on. Charts mark it "
        "with a ring, and the data files leave it empty.",
    ),
)

_TRUST = (
    GlossaryTerm(
        *("unusual", "Unusual change", "usual range"),
        "The overview sets the latest change against those of the ten years before. It is unusual "
        "if it lies outside the range of the middle nine in ten, so about one change in ten is.",
    ),
    GlossaryTerm(
        *("interval", "Interval", "intervals?"),
        "A range that should hold the true value with the stated probability, if the method's "
        "model is right. It reflects doubt about the season, and leaves out sampling and other "
        "errors in the data. If the interval for a change includes zero, the change is within the "
        "margin of error. Another method's interval is given only if it holds the headline figure.",
    ),
    GlossaryTerm(
        *("agreement", "Agreement between methods", ""),
        "No one can observe the season, and sound methods estimate it a little differently. A "
        "change that all of them show does not hang on the choice of method. They share the data "
        "and the calendar effects, so they can still be wrong together.",
    ),
    GlossaryTerm(
        *("revision", "Revision", "revisions?|first estimates?"),
        "Each new value teaches more about the season, so earlier adjusted figures change even if "
        "the raw ones do not. To measure this, past periods are adjusted again with only the data "
        "known at the time. The newest of those first estimates have more revision still to come.",
    ),
    GlossaryTerm(
        *("percentage-point", "Percentage point", "percentage points?"),
        "The difference of two percentages. From +1.0% to +1.4% is 0.4 percentage points.",
    ),
    GlossaryTerm(
        *("grade", "Grade", ""),
        "The result of the worst check on an adjustment; nothing is averaged. Good: no check found "
        "a fault. Uncertain: one gave a warning, or could not be computed. Poor: one failed "
        "clearly, so treat the adjusted figures with care. Not seasonal: there is no pattern to "
        "take out, so use the raw figures. Breaks, and what is left in the adjusted series, are "
        "judged on the recent years, as a rule the last eight. An older fault is shown as history, "
        "and lowers no grade.",
    ),
    GlossaryTerm(
        *("primary", "Primary method", "primary"),
        "The method that gives a series' headline figures and its grade. The others are set "
        "against it. A variant is a method with other settings, under a name of the analyst's.",
    ),
    GlossaryTerm(
        *("sign-off", "Sign-off and fingerprint", "fingerprint"),
        "A sign-off is a reviewer's recorded decision. The fingerprint is a code computed from the "
        "results, so a sign-off goes out of date when they change.",
    ),
)

_EVENTS = (
    GlossaryTerm(
        *("outlier", "Outlier (AO)", "outliers?"),
        "A value far from what the rest of the series suggests. It is kept from distorting the "
        "season, but stays in the adjusted series. AO, for additive outlier, marks a single "
        "period.",
    ),
    GlossaryTerm(
        *("level-shift", "Level shift (LS)", "level shifts?"),
        "A sudden and lasting step up or down, as after a new tax or a new definition.",
    ),
    GlossaryTerm(
        *("temporary-change", "Temporary change (TC)", "temporary changes?"),
        "A jump that fades over the periods that follow.",
    ),
    GlossaryTerm(
        *("event", "Stated event", "stated events?"),
        "A disturbance that the analyst named, where an outlier is found in the data. Besides AO, "
        "LS and TC it can be a ramp (RP; QI speeds up and QD slows down), a level shift that ends "
        "(TL), a shock that carries on as any other would (IO), or a seasonal break (SO).",
    ),
    GlossaryTerm(
        *("extreme-value", "Extreme value", "extreme values?"),
        "A value to which a method gave less weight, without estimating an effect for it.",
    ),
)

_TECHNICAL = (
    GlossaryTerm(
        *("refit", "Refit level", "refit level"),
        "How much is decided anew when another stretch is adjusted. Whatever is held from the full "
        "series has seen later data, and makes the method look steadier than it would have been.",
    ),
    GlossaryTerm(
        *("p-value", "p-value", "p-values?"),
        "How often chance alone would give a result at least this strong. A small one, such as "
        "0.001, is evidence of a real effect, but says nothing of its size.",
    ),
    GlossaryTerm(
        *("standard-error", "Standard error and t-value", "standard errors?|t-values?"),
        "A standard error is the typical error of an estimate, and a t-value is the estimate "
        "divided by it. Beyond about 2 either way, chance is an unlikely explanation; a search for "
        "outliers tries every period, and so asks for 3 to 4.",
    ),
    GlossaryTerm(
        *("transformation", "Transformation", "transformations?"),
        "A change of scale, such as logs or a power, under which the season keeps one size as the "
        "level grows. On the scale 100 × log, a difference of 1 is about 1%.",
    ),
    GlossaryTerm(
        *("filter", "Filter", "(?:seasonal|trend) filters?|Henderson"),
        "A moving weighted average. A 3×5 seasonal filter averages the same month over seven "
        "years, and a Henderson filter draws the trend. Longer ones are steadier but follow change "
        "slowly.",
    ),
    GlossaryTerm(
        *("arima", "ARIMA and regARIMA", "(?:reg)?ARIMA|ARMA"),
        "A model that predicts a series from its own past. With regressors for the calendar and "
        "outliers it is regARIMA. In (0 1 1)(0 1 1), each triple counts autoregressive terms, "
        "differences and moving-average terms: first from period to period, then from year to "
        "year.",
    ),
    GlossaryTerm(
        *("aicc", "AICC", "AICC"),
        "A score of fit that charges for each parameter. Of two models for the same data, the one "
        "with the lower score is preferred.",
    ),
    GlossaryTerm(
        *("residual", "Residual", "residuals"),
        "A model's residuals are its errors in predicting one period ahead, and should look like "
        "noise. A seasonal residual is the seasonal less its usual value for that month.",
    ),
    GlossaryTerm(
        *("autocorrelation", "Autocorrelation", "autocorrelations?|autoassociation|Ljung-Box"),
        "How closely a series resembles itself some periods earlier, from −1 to 1. The Ljung-Box "
        "test asks whether any is left. Autoassociation is a version that wild values cannot sway.",
    ),
    GlossaryTerm(
        *("spectrum", "Spectrum and periodogram", "spectrum|spectra|periodograms?"),
        "A series' movement shared out among cycles of every length. The season shows as peaks at "
        "one, two, three and more cycles a year. A periodogram is a spectrum that is not smoothed.",
    ),
    GlossaryTerm(
        *("midmean", "Midmean", "midmeans?"),
        "The mean of the middle half of some values, which a few wild ones cannot sway.",
    ),
    GlossaryTerm(
        *("boxplot", "Boxplot and quartiles", "boxplots?|quartiles|outside values"),
        "The box covers about the middle half of the values, from the lower quartile to the upper. "
        "Whiskers reach the rest, but for outside values, which are far off and drawn singly.",
    ),
    GlossaryTerm(
        *("si", "Detrended data, or SI", "detrended"),
        "The data with the trend taken out: the seasonal and the irregular together.",
    ),
    GlossaryTerm(
        *("indirect", "Direct and indirect", "indirect"),
        "A total is adjusted directly by treating it as any series, and indirectly by adding up "
        "its adjusted parts. The two seldom match exactly.",
    ),
    GlossaryTerm(
        *("forcing", "Forcing and raking", "forcing|raking|raked"),
        "Forcing nudges an adjusted series so that each year sums to the original's total. Raking "
        "nudges adjusted parts so that they sum to the adjusted total.",
    ),
)


def _with_diagnostics(group: str, terms: tuple[GlossaryTerm, ...]) -> tuple[GlossaryTerm, ...]:
    added = (term for each in DIAGNOSTICS for term in each.terms if term.group == group)
    return in_order([*terms, *added], lambda term: term.anchor)


GLOSSARY = {
    group: _with_diagnostics(group, terms)
    for group, terms in {
        "The parts of a series": _PARTS,
        "How far to trust a figure": _TRUST,
        UNUSUAL_PERIODS: _EVENTS,
        TECHNICAL_TERMS: _TECHNICAL,
    }.items()
}
