"""The changes by which a variant leaves a series' choices to the automatic procedures again."""

from sitegen.core.config.settings import Settings
from sitegen.inputs.validation import Table

_RESET = (
    *(
        "transform",
        "transform_test",
        "arima",
        "automatic",
        "fixed",
        "initial",
        "constant",
        "easter",
        "regimes",
    ),
    *("aicc_tests", "aicc_margin", "outliers", "critical_value"),
)
_X11: Table = {
    **dict.fromkeys(("mode", "seasonal_filter", "trend_filter"), "auto"),
    **{"sigma_limits": (1.5, 2.5), "calendar_sigma": False},
}
# The kinds of event that a search can find again.
_SEARCHED = ("AO", "LS", "TC", "IO")


def automatic_choices(own: Settings) -> Table:
    """What is known of the series stays: its spans, calendar, regressors, ramps and the like."""
    changes = Settings().model_dump(include={*_RESET} - {"arima"}) | {"arima": "auto"}
    changes |= {"outlier_span": ("", ""), "x11": _X11, "frozen": "off"}
    changes["events"] = tuple(str(event) for event in own.events if event.kind not in _SEARCHED)
    changes["regressors"] = tuple(
        r.model_copy(update={"coefficient": None}) for r in own.regressors
    )
    changes["holidays"] = tuple(
        holiday.model_copy(update={"fixed": ()})
        for holiday in own.holidays
        if holiday.name != "easter"
    )
    if own.trading_day in ("stock", "stock-one-coefficient"):
        return changes | {"trading_day": "stock", "aicc_tests": ("trading_day_form",)}
    if not own.trading_day and any(each.component == "calendar" for each in own.regressors):
        return changes  # They are its trading days.
    return changes | {"trading_day": "auto", "month_length": "auto"}
