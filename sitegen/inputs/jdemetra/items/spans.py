"""JDemetra+'s selections of periods, as spans."""

from datetime import date, timedelta
from xml.etree.ElementTree import Element

from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.jdemetra.items.translation import SpecificationTranslation
from sitegen.inputs.jdemetra.saved.values import SAVE_AGAIN, day, field, period_of, quoted, whole

Ends = tuple[Period | None, Period | None]


def translate_spans(translation: SpecificationTranslation) -> None:
    """Each span is counted within the one before it."""
    spec = translation.spec
    series = spec.take("basic.span", Element), spec.take("transform.span", Element)
    stated = {
        "span": series[0] if series[0] is not None else series[1],
        "model_span": spec.take("estimate.span", Element),
        "outlier_span": spec.take("outlier.span", Element),
    }
    for place, (key, span) in enumerate(stated.items()):
        if span is None or not len(span):
            continue
        if span[0].tag == "none" and key == "outlier_span":
            spec.drop("outlier")
        else:
            ends = _ends(span[0], translation.within(*list(stated)[:place]))
            translation.set(key, tuple(str(end or "") for end in ends))


def _ends(selection: Element, series: Series) -> Ends:
    text, frequency = (selection.text or "").strip(), series.frequency
    match selection.tag:
        case "all":
            return None, None
        case "from":
            return _first(text, frequency), None
        case "to":
            return None, _last(text, frequency)
        case "between":
            start, end = field(selection, "start"), field(selection, "end")
            return _first(start, frequency), _last(end, frequency)
        case "first":
            return None, series.start + (_count(text, series) - 1)
        case "last":
            return series.end + (1 - _count(text, series)), None
        case "excluding":
            head, tail = (_count(field(selection, key), series) for key in ("nfirst", "nlast"))
            return series.start + head if head else None, series.end + -tail if tail else None
    raise InputError(f"a span selects {quoted(selection.tag)}, which is no period; {SAVE_AGAIN}")


def _count(text: str, series: Series) -> int:
    """A negative number counts years."""
    count = whole(text or "0", "a span's length")
    return min(count if count >= 0 else -count * series.frequency, len(series))


def _bounded(text: str) -> date | None:
    return day(text) if text and text[0] not in "+-09" else None


def _first(text: str, frequency: int) -> Period | None:
    """Only periods that lie wholly within the dates are selected."""
    return period_of(when - timedelta(1), frequency) + 1 if (when := _bounded(text)) else None


def _last(text: str, frequency: int) -> Period | None:
    return period_of(when + timedelta(1), frequency) + -1 if (when := _bounded(text)) else None
