"""What X-11 decided, in words."""

from collections.abc import Iterator

from sitegen.core.decomposition import Choice
from sitegen.core.period import MONTHLY, season_names, season_word
from sitegen.core.scale import NONE, power_name
from sitegen.methods.base import IS_FROZEN, Task
from sitegen.methods.x11.options import X11Options
from sitegen.methods.x11.pseudo_additive import unstable_ends
from sitegen.methods.x11.seasonal import MOTIONLESS, YEARS_TO_MOVE, filter_for
from sitegen.methods.x11.tables import X11Tables
from sitegen.methods.x11.trend import FLAT

_STATED = "Stated in the settings."
_RANGES = {"3x3": "2.5 or less", "3x5": "from 3.5 to 5.5", "3x9": "6.5 or more"}


def describe(task: Task, tables: X11Tables) -> Iterator[Choice]:
    options, frequency = task.settings.options(X11Options), task.series.frequency
    held = IS_FROZEN if task.frozen else ""
    yield _mode(task, options, tables)
    yield _seasonal_filter(options.seasonal_filters(frequency), tables, held)
    yield Choice(
        "Trend filter",
        f"{tables.trend_length}-term Henderson",
        (held or _trend_reason(tables, frequency)) if options.trend_filter == "auto" else _STATED,
    )
    if options.calendar_sigma:
        yield _sigma(options, tables, frequency)
    if places := unstable_ends(tables):
        yield Choice(
            "Unreliable end of the series",
            ", ".join(str(task.series.start + place) for place in places),
            "In the first and last half year this mode divides by the seasonal factor, which is "
            "near zero here. That can distort the trend and the adjusted values nearby. Compare "
            'with x11.mode = "additive".',
            notice=True,
        )
    if tables.mended_trend:
        yield Choice(
            "Trend at or below zero",
            "replaced by its neighbours",
            "Ratios need a positive trend. Look for a large outlier or a sudden fall, "
            'or set x11.mode = "additive".',
            notice=True,
        )


def _mode(task: Task, options: X11Options, tables: X11Tables) -> Choice:
    value = tables.mode if tables.power == NONE else f"additive ({power_name(tables.power)})"
    if options.mode == "pseudo-additive":
        how = "The data are trend × (seasonal + irregular − 1); the parts are shown as amounts."
        return Choice("X-11 mode", value, f"{_STATED} {how}")
    if options.mode != "auto":
        return Choice("X-11 mode", value, _STATED)
    return Choice("X-11 mode", value, f"It follows the transform ({power_name(task.power)}).")


def _sigma(options: X11Options, tables: X11Tables, frequency: int) -> Choice:
    asked, word, reason = options.calendar_sigma, season_word(frequency), _STATED
    value = "moving, over five years" if tables.moving_sigma else f"one for each {word}"
    if isinstance(asked, tuple):
        names = ", ".join(season_names(frequency)[season - 1] for season in sorted(set(asked)))
        value = f"one for {names}, and one for the other {word}s"
    elif asked == "significant" and tables.mode == "log-additive":
        reason = "As in the Census program, this mode takes the months' variances to be alike."
    elif asked == "significant":
        found = "does not find" if tables.moving_sigma else "finds"
        reason = f"Cochran's test {found} that the irregular's variance differs by {word}, at 5%."
    return Choice("Sigma for extreme values", value, reason)


def _seasonal_filter(asked: tuple[str, ...], tables: X11Tables, held: str) -> Choice:
    used, frequency = tables.seasonal_filters, len(asked)
    by_season = zip(season_names(frequency), used, strict=True)
    value = used[0] if len(set(used)) == 1 else ", ".join(map(" ".join, by_season))
    shortened = any(now == "stable" != wanted for wanted, now in zip(asked, used, strict=True))
    if shortened and len(tables.extended["B1"]) < YEARS_TO_MOVE * frequency:
        reason = "With under five years of data the seasonal pattern is not allowed to move."
    elif shortened:
        reason = f"A 3x15 needs 20 values of a {season_word(frequency)}; with fewer it is stable."
    elif tables.selected_filter is None:
        reason = _STATED + " Under x11default each pass starts with 3x3." * ("x11default" in asked)
    elif asked[0] == "3x1":
        reason = 'In a list that starts with 3x1, "auto" means 3x5, as in the Census program.'
    else:
        reason = held or _selection_reason(tables.selection_ratios)
    return Choice("Seasonal filter", value, reason, notice=shortened)


def _selection_reason(tried: tuple[float, ...]) -> str:
    if not tried:
        return "Under five years end with a complete calendar year, too few to choose; 3x5 is used."
    name = filter_for(tried[-1])
    if name is None:
        return (
            f"The moving seasonality ratio, {tried[0]:.2f}, lies between two filters' ranges, "
            "and no shorter span settles it; 3x5 is used."
        )
    if tried[-1] == MOTIONLESS:
        return "The seasonal pattern does not move, which calls for 3x9."
    dropped = len(tried) - 1
    span = {0: "", 1: " without the last year"}.get(dropped, f" without the last {dropped} years")
    return (
        f"The moving seasonality ratio{span} is {tried[-1]:.2f}; {_RANGES[name]} calls for {name}."
    )


def _trend_reason(tables: X11Tables, frequency: int) -> str:
    if tables.ic_ratio == FLAT:
        return "The trend does not move, which calls for the longest filter."
    if frequency == MONTHLY:
        ranges = {9: "under 1", 13: "from 1 to 3.5", 23: "3.5 or more"}
    else:
        ranges = {5: "under 1.17", 7: "1.17 or more"}
    length = tables.trend_length
    return f"The I/C ratio is {tables.ic_ratio:.2f}; {ranges[length]} calls for {length} terms."
