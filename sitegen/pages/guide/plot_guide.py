"""How to read each plot. Figures link here by their anchors."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache


@dataclass(frozen=True)
class PlotGuideEntry:
    """How to read one kind of plot.

    `figures` are patterns for the anchors that it explains. The first names the entry.
    """

    figures: str
    name: str
    text: str

    @property
    def anchor(self) -> str:
        return f"plot-{self.figures.split()[0]}"


_OVERVIEW = (
    PlotGuideEntry(
        *("latest-split", "Where the change came from"),
        "The top bar is the raw change from the period before; left is a fall and right a rise. "
        "Below it are the changes that the season and the calendar would have brought alone, and "
        "the adjusted change that remains. A raw fall is an adjusted rise if it is smaller than "
        "usual.",
    ),
    PlotGuideEntry(
        *("adjusted", "Original, adjusted and trend"),
        "The thin grey line is the original, the solid one the adjusted series, and the dashed one "
        "the trend. Dots are outliers, shaded stripes stated events, and rings estimates in gaps. "
        "Point at the chart, touch it, or use the arrow keys on it to read the values.",
    ),
)

_BOOK = (
    PlotGuideEntry(
        *("components", "Data and components"),
        "The top panel is the data, and those below are its parts. Each has its own scale, so "
        "compare sizes by the grey bars. The irregular should show no pattern.",
    ),
    PlotGuideEntry(
        *("variability overall-variability", "Variability"),
        "How far each component moves within a year, by date and then as boxes. If the irregular "
        "moves as much as the seasonal, the season is hard to estimate.",
    ),
    PlotGuideEntry(
        *("raw-and-smooth ssi", "Seasonals and the detrended data"),
        "There is a small panel for each month, with the years in order. Points are what was seen "
        "once the trend is out, and a line is what a method took as the season. A line that chases "
        "single points takes out noise; one that misses a lasting move leaves season in.",
    ),
    PlotGuideEntry(
        *("trend-differences", "Differences of the trend"),
        "The first panel is the trend's growth, the second the change in that growth, and the "
        "third the change in that. Regular yearly waves in any of them are season that leaked in.",
    ),
    PlotGuideEntry(
        *("seasonal-amplitude", "Seasonal amplitude"),
        "The distance between the outer curves is the size of the yearly swing. If it grows with "
        "the level of the series, the transformation may be wrong.",
    ),
    PlotGuideEntry(
        *("seasonal-by-season month-plot", "Seasonal by month, and the month plot"),
        "All the Januaries stand together, then all the Februaries, and so on. Read across the "
        "months for the yearly pattern, and within one month for how it has changed over the "
        "years.",
    ),
    PlotGuideEntry(
        *("seasonal-boxplots residual-boxplots", "Boxplots of the seasonal"),
        "One box a month. Its place is that month's usual effect, and its height how much the "
        "effect has varied. The second plot centres every box, so that the heights can be "
        "compared.",
    ),
    PlotGuideEntry(
        *("seasonal-parallel residual-parallel", "Parallel plots"),
        "One curve a year, stacked down the page. Curves of one shape mean a steady season. The "
        "second plot takes out that common shape and magnifies what is left.",
    ),
    PlotGuideEntry(
        *("seasonal-circles residual-circles", "Circle plots"),
        "Rows are years and columns months. A large circle is a large effect, and a slanted line "
        "makes it negative. Circles that swell or shrink down a column are a month that is "
        "changing.",
    ),
    PlotGuideEntry(
        *("irregular-spectrum spectra-left trading-day-spectra periodograms", "Spectra"),
        "Slow cycles are at the left and fast ones at the right; height is strength. Upright lines "
        "mark the cycles of the season and of the weekdays. After adjustment, a peak on one of "
        "them is an effect that was left in. A dip is usual.",
    ),
    PlotGuideEntry(
        *("irregular-by-season irregular-quantiles", "The irregular by month and by date"),
        "The centre should stay near zero in every month and every year. Where the spread is wide, "
        "the adjusted figures of that month or those years are noisier.",
    ),
    PlotGuideEntry(
        *("power", "Choice of power"),
        "Each point tries one transformation. The lowest leaves the season's size least tied to "
        "the level, and is chosen unless the evidence for it is weak or its result implausible. "
        "A power of 1 leaves the data alone, and 0 stands for logs.",
    ),
    PlotGuideEntry(
        *("component-spectra", "Spectra of the components"),
        "How the model shares out cycles of each length: slow ones to the trend, yearly ones to "
        "the seasonal, and an even floor to the irregular. Wide seasonal peaks let the season move "
        "fast.",
    ),
    PlotGuideEntry(
        *("filters", "The adjustment filter"),
        "The weights say how much each neighbouring value counts in one adjusted value. The gain "
        "says how much of each cycle survives. The latest value has no later neighbours, so its "
        "filter is one-sided, which is why it is revised.",
    ),
    PlotGuideEntry(
        *("interval-width adjusted-interval trend-interval", "Intervals"),
        "The band, or its half-width, shows how well the value is known if the model is right. A "
        "movement that is small beside it could be an error in the estimated season.",
    ),
    PlotGuideEntry(
        *("event-probabilities outlier-probabilities", "Probabilities of outliers and shifts"),
        "A stem up is the probability that the value is an outlier, and a stem down that the level "
        "shifted. Near 1 the method is sure. Half-height stems may go either way with more data.",
    ),
    PlotGuideEntry(
        *("prior-effects", "Prior factors"),
        "Each stem is an effect that the settings state, such as that of a strike. None is "
        "estimated. A period without a stem is left as it is.",
    ),
    PlotGuideEntry(
        *("calendar-effects day-of-week", "Calendar and day-of-week effects"),
        "The first shows what each period gains or loses by its calendar. The second shows which "
        "weekdays are busy. A day whose line crosses zero is not clearly different from the "
        "average.",
    ),
    PlotGuideEntry(
        *("neighbour-ratios link-relatives", "Each month against its neighbours"),
        "These compare a month with the ones beside it, year by year. Before adjustment they show "
        "the season. After it, no month should stay above or below its neighbours.",
    ),
    PlotGuideEntry(
        *("moving-years", "Yearly averages before and after adjustment"),
        "Averaging over a year removes the season by itself, so the two curves should nearly "
        "coincide. A lasting gap means that the adjustment has changed the level.",
    ),
    PlotGuideEntry(
        *("yearly-correlations", "Correlation with the seasonal's changes"),
        "One bar a year says how closely the series' changes follow the season's. Bars should be "
        "tall before adjustment, and short and of either sign after it.",
    ),
    PlotGuideEntry(
        *("constant-factors", "Moving and constant factors"),
        "The series is adjusted with a season that may drift, and with one that may not. If the "
        "two lines tell the same story, the drift matters little.",
    ),
)

_CHECKS = (
    PlotGuideEntry(
        *("outlier-tests", "Outlier t-values"),
        "Each stem is the evidence for an outlier of one kind at one date. The dotted lines are "
        "what it takes to count as one.",
    ),
    PlotGuideEntry(
        *("residual-correlations differenced-correlations", "Correlations"),
        "Each stem says how much values resemble those so many periods earlier. Stems within the "
        "band could be chance. The series may have long ones; the model's residuals should not.",
    ),
    PlotGuideEntry(
        *("standardized-residuals residual-quantiles", "The model's residuals"),
        "By date they should scatter evenly about zero. Sorted against normal quantiles they "
        "should follow the line. If they do not, the model's intervals are less reliable.",
    ),
    PlotGuideEntry(
        *("forecast-fan backcast-fan", "Forecasts and backcasts"),
        "The raw series as the model carries it beyond an end, season included. The wider bands "
        "are the likelier to hold the outcome. These values serve the adjustment, and know no "
        "news.",
    ),
    PlotGuideEntry(
        *("spans-adjusted spans-changes spans-compared", "Sliding spans"),
        "The same periods are adjusted with different years around them. The lines should lie on "
        "top of each other, and few differences should pass the threshold. Those that do are the "
        "changes not to lean on.",
    ),
    PlotGuideEntry(
        *("outliers-found spans-outliers spans-outliers-compared", "Outliers by method or span"),
        "One row is one method or span, and each mark a period that it treated as unusual. Marks "
        "that line up are agreed on. A lone one explains why that adjustment differs near its "
        "date.",
    ),
    PlotGuideEntry(
        *("break-ratios", "Jumps in the seasonal pattern"),
        "The height says how much the pattern after a date differs from that before, against the "
        "usual difference. A peak over the limits dates a seasonal break.",
    ),
    PlotGuideEntry(
        *("revision-history", "First estimates against the latest"),
        "What would have been published at the time is set against today's figure for the same "
        "period. The usual distance between them is what to expect for the newest figure.",
    ),
)

_COMPARED = (
    PlotGuideEntry(
        *("adjusted-overlaid adjusted-ratio", "Adjusted series compared"),
        "First the methods together, then each against the primary. A flat line means that they "
        "agree. A yearly ripple is season that only one takes out.",
    ),
    PlotGuideEntry(
        *("spread", "Spread between the methods"),
        "The gap between the highest and the lowest method, for levels and for changes. It is a "
        "rough measure of how much a figure owes to the choice of method.",
    ),
    PlotGuideEntry(
        *("trends-overlaid trends-close-up trend-gaps", "Trends compared"),
        "The trends together, close up where they part most, and as differences. Believe a turning "
        "point more if every method shows it.",
    ),
    PlotGuideEntry(
        *("seasonal-differences", "Seasonal differences by month"),
        "One method's seasonal less the primary's, with all the years of each month together. It "
        "shows the months, and then the years, in which they disagree.",
    ),
    PlotGuideEntry(
        *("discrepancy", "The discrepancy through time"),
        "How far the sum of the adjusted parts lies from the total adjusted by itself. Small and "
        "patternless is harmless; a yearly pattern means that one of them has season left.",
    ),
    PlotGuideEntry(
        *("old-and-new revised-*", "Changes since the earlier release"),
        "The two releases together, then their differences as stems. Where the causes are known, "
        "the lower panels share the revision out among them.",
    ),
    PlotGuideEntry(
        *("released-distance", "Released figures"),
        "Where a release revises only its last periods, the older figures stay as they were "
        "published. Stems that grow from release to release say that a full revision is due.",
    ),
    PlotGuideEntry(
        *("policy-revisions", "Revision policies"),
        "One panel a policy, with a stem for each release: the largest revision that it brought. "
        "A rigid policy is quiet for a year, and then catches up at the annual review.",
    ),
    PlotGuideEntry(
        *("character *-rough orthog seas-*", "Character of the methods"),
        "One row a method, with a point for each series of the site or a box for many. These "
        "describe a method's habits: a smoother result is not always a truer one.",
    ),
    PlotGuideEntry(
        *("revision-ratios revisions-*", "Revisions against another method"),
        "The bars count series by the ratio of two methods' revisions. Weight to the left of 1 "
        "means smaller revisions than those of the method named in the title.",
    ),
)

PLOTS = {
    "On the overview": _OVERVIEW,
    "In a method’s book": _BOOK,
    "Checks of a model or an adjustment": _CHECKS,
    "Comparisons": _COMPARED,
}


@cache
def entry_for(figure: str) -> str:
    """The guide's anchor for this figure's, or that of all the plots if it has none."""
    for reading in (reading for group in PLOTS.values() for reading in group):
        if any(
            fnmatchcase(figure.removeprefix("key-"), pattern) for pattern in reading.figures.split()
        ):
            return reading.anchor
    return "plots"
