"""What each statistic means, for readers of the pages."""

from dataclasses import dataclass


@dataclass(frozen=True)
class About:
    label: str
    meaning: str
    source: str
    decimals: int


_MORRY = "Lothian and Morry (1978)"
_X11 = "Ladiray and Quenneville (2001)"
_X13 = "X-13ARIMA-SEATS reference manual"
_PEAKS = "Soukup and Findley (1999)"
_JURKE = "Bruce and Jurke (1992)"
_LEFT = "A small p-value means that seasonality is left."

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

ABOUT: dict[str, About] = {
    **{
        f"m{number}": About(f"M{number}", f"{meaning} Under 1 is acceptable.", _MORRY, 3)
        for number, meaning in enumerate(_M_MEANINGS, 1)
    },
    "q": About("Q", "A weighted mean of the M statistics. Under 1 is acceptable.", _MORRY, 2),
    "q2": About("Q without M2", "Q without M2, which level shifts can distort.", _X13, 2),
    "stable_f": About(
        "Stable seasonality F",
        "How clearly the months or quarters differ once the trend is removed. Over 7 is clear.",
        _X11,
        2,
    ),
    "kruskal_wallis": About(
        "Kruskal-Wallis",
        "The test for stable seasonality on ranks, which extreme values cannot sway.",
        _X11,
        2,
    ),
    "moving_f": About(
        "Moving seasonality F",
        "Whether the size of the seasonal swing differs from year to year.",
        _X11,
        2,
    ),
    "identifiable": About(
        "Identifiable seasonality",
        "Whether the seasonality is steady enough to estimate: 1 yes, 0.5 probably not, 0 no.",
        _MORRY,
        1,
    ),
    "qs_original": About(
        "QS, original",
        "Whether changes repeat a year and two years later. A small p-value means seasonality.",
        _X13,
        2,
    ),
    "qs_adjusted": About("QS, adjusted", f"QS of the adjusted series. {_LEFT}", _X13, 2),
    "qs_adjusted_recent": About(
        "QS, adjusted, recent", f"QS of the last 96 adjusted values. {_LEFT}", _X13, 2
    ),
    "qs_irregular": About("QS, irregular", f"QS of the irregular. {_LEFT}", _X13, 2),
    "residual_f": About(
        "Residual seasonality F",
        f"Whether the adjusted series' changes differ by month or quarter. {_LEFT}",
        _X11,
        2,
    ),
    "residual_f_recent": About(
        "Residual seasonality F, recent",
        f"The residual seasonality F of the last three years. {_LEFT}",
        _X11,
        2,
    ),
    "seasonal_peaks": About(
        "Seasonal peaks",
        "Clear peaks at seasonal frequencies in the spectra of the adjusted series and the "
        "irregular, over the last eight years. There should be none.",
        _PEAKS,
        0,
    ),
    "trading_day_peaks": About(
        "Trading-day peaks",
        "Clear peaks at trading-day frequencies in the spectra of the adjusted series and the "
        "irregular, over the last eight years. There should be none.",
        _PEAKS,
        0,
    ),
    "trading_day_f": About(
        "Trading-day F",
        "Whether the irregular follows the number of each weekday. A small p-value means that "
        "trading-day effects are left.",
        _X11,
        2,
    ),
    "adj_rough": About(
        "Adjusted roughness", "The adjusted series' mean absolute change, in percent.", _JURKE, 2
    ),
    "trend_rough": About(
        "Trend roughness", "The trend's mean absolute change, in percent.", _JURKE, 2
    ),
    "orthog": About(
        "Orthogonality",
        "100 times the correlation of the seasonal with the adjusted series. Near 0 is best.",
        _JURKE,
        2,
    ),
    "seas_mag": About(
        "Seasonal magnitude", "The seasonal's mean absolute size, in percent.", _JURKE, 2
    ),
    "seas_flex": About(
        "Seasonal flexibility",
        "The smoothed seasonal's mean absolute change from year to year, in percent.",
        _JURKE,
        2,
    ),
    "seas_rough": About(
        "Seasonal roughness",
        "The seasonal's mean distance from its smooth across the years, in percent.",
        _JURKE,
        2,
    ),
    "seas_signif": About(
        "Remaining seasonality",
        f"The p-value of a fixed pattern in the detrended adjusted series. {_LEFT}",
        _JURKE,
        2,
    ),
}
