"""Recognize titles, units and notes among the texts that describe a series."""

import re
from collections.abc import Sequence

from sitegen.inputs.parsing.dates import fold
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import is_missing

# A label, and the text that it labels.
Fact = tuple[str, str]

SERIES_TITLE = re.compile(
    "(series )?(title|description)( \\d)?|series name|libelle|tit(el|re|ulo|olo)|bezeichnung"
)
_UNITS = re.compile(
    "(value )?units?( (of )?measure(ment)?)?( (name|label))?|uom|(mass)?einheit|eenheid|enhet"
    "|(unites?|unidad(es)?|unita)( d[ei] (mesure|medida|misura))?|単位|单位|단위"
)
_PREFIX = re.compile("preunit")
_POWER = re.compile("unit mult|power ?code( code)?|magni?tude")
_FACTOR = re.compile("(unit )?multiplier|scalar factor|facteur scalaire|scale|dimension")
_SCALES = {3: "thousands", 6: "millions", 9: "billions", 12: "trillions"}
_NO_SCALE = re.compile("units?|unites?|ones?|eins|none|1")
_SCALE_WORD = "thousands?|[mb]illions?|millionen|milli(?:ers|ard\\w*|ones)|tausend|miles de|mio|mrd"
_MEASURE = (
    "per ?cent|prozent|dollars?|euros?|pounds?|francs?|yen|usd|eur|gbp|chf|tonnes?|tons?|kg"
    "|[kmgt]wh|persons|number|anzahl"
)
_IS_UNITS = re.compile(
    rf"(?:(?:in|en) )?\W?(?:[%$€£¥]|'?1?[ ,.]?000s?\b|(?:{_SCALE_WORD})\b).{{0,40}}"
    rf"|(?:(?:in|en) )?(?:us )?(?:{_MEASURE})|(?:(?:index|indice|base)\W*)?.{{0,14}}\d ?= ?100\W?"
)
_ENDING = re.compile(r"(.*?)\s?(?:\(([^()]+)\)|\[([^\[\]]+)\]|, ([^,]+))")
_LONGEST_UNITS = 80
_LONGEST_LABEL = 60
_LONGEST_TITLE = 250
_PROSE = re.compile(r"\w{4}\)?\.(?: [A-Z]|$)|\b(?:are|is|was|were|has been|wird|werden|sont)\b")


def is_note(text: str) -> bool:
    """Whether a text is prose about a series, which a long label such as a product's is not."""
    return len(text) > _LONGEST_TITLE or (len(text) > _LONGEST_LABEL and bool(_PROSE.search(text)))


def may_describe(heading: str) -> bool:
    """Whether a column may hold titles or units, perhaps joined to other keys by commas."""
    roles = (SERIES_TITLE, _UNITS, _PREFIX, _POWER, _FACTOR)
    return any(says(role, part) for part in (heading, *heading.split(",")) for role in roles)


def is_units(text: str) -> bool:
    """Whether a text that has no label gives units, as "in million euros" or "2015=100" do."""
    return _IS_UNITS.fullmatch(fold(text[:_LONGEST_UNITS]).strip("()[]")) is not None


def split_units(text: str) -> tuple[str, str]:
    """A line such as "Sales [million dollars]", as what is measured and its units, if any."""
    text = text[: 2 * _LONGEST_TITLE]
    if ending := _ENDING.fullmatch(text):
        units = (ending[2] or ending[3] or ending[4]).partition(". ")[0]
        if is_units(units):
            return ending[1], units
    bare = text[1:-1] if text[:1] + text[-1:] in ("()", "[]") else text
    return ("", bare) if is_units(text) else (text, "")


def units_of(facts: Sequence[Fact]) -> str:
    """The units that labelled texts give, with their scale: values are never multiplied."""
    facts = [(label, x) for label, x in facts if len(x) <= _LONGEST_UNITS and not is_missing(x)]
    named = [x for role in (_PREFIX, _UNITS) for x in _labelled(role, facts)[-1:]]
    scales = [*map(_power, _labelled(_POWER, facts)), *map(_factor, _labelled(_FACTOR, facts))]
    scale = next(filter(None, scales), "")
    units = " ".join(named)
    return (
        units if scale.casefold() in units.casefold() else ", ".join(filter(None, (units, scale)))
    )


def _labelled(role: re.Pattern[str], facts: Sequence[Fact]) -> list[str]:
    return [text for label, text in facts if says(role, label)]


def _power(text: str) -> str:
    if not re.fullmatch("-?[0-9]+", text):
        return _factor(text)
    return _SCALES.get(int(text), f"× 10^{text}") if int(text) else ""


def _factor(text: str) -> str:
    if not re.fullmatch(r"[0-9.,]+(e\+?[0-9]+)?", text):
        return "" if _NO_SCALE.fullmatch(fold(text)) else text
    words = {str(10**power): word for power, word in _SCALES.items()}
    return "" if text in ("0", "1") else words.get(text.replace(",", ""), f"× {text}")
