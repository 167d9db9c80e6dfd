"""Detect labels that mark a series as already seasonally adjusted."""

import re
from collections.abc import Iterable
from functools import lru_cache

from sitegen.inputs.parsing.dates import fold

_ADJUSTED = (
    r"season\w*(?:,? (?:and|&) [\w -]{3,14})?[ -]adj|saison\w*(?:- und \w+|)?[ -]?bereinigt"
    r"|\bcvs\b|corrige\w* des variations saison|desaisonnalis|desestacionaliz|destagionalizz"
    r"|seizoen\w*(?:- en \w+)?gecorrigeerd|sesongjuster|sasongs?rensa|saesonkorriger|sæsonkorriger"
    r"|kausitasoitettu|ajuste sazonal|dessazonaliz|季節調整|\bsaar\b(?=\)|$)|\(sa\)|\(seas\)"
    r"|\bsca\b|seasonal factors|^trend(?:[ -]cycle)?$|deseasonali[sz]ed|^adjusted ?(?:\(\d\))?$"
)
_SAYS = re.compile(rf"(\b(?:not|non|no|neither|nicht|niet|ikke|ej|sem|sin)[ -]|un)?(?:{_ADJUSTED})")
_RAW = re.compile(
    r"unadjusted|\bnsa\b|^original$|originalwert|not seasonally|^not adjusted|\bbrutes?\b"
)
_HEADING = re.compile("adj|season")


def adjustment_label(heading: str, cell: str) -> str:
    """Spell out a code such as "SA" if its column's heading is about seasonal adjustment."""
    is_code = cell in ("SA", "Y", "S") and _HEADING.search(heading.lower())
    return "seasonally adjusted" if is_code else cell


def is_adjusted(own: Iterable[str], shared: Iterable[str]) -> bool:
    """Whether labels say "adjusted". A series' own labels override its table's titles."""
    for labels in (own, shared):
        if found := {claim for label in labels for claim in _claims(label[:500])}:
            return found == {True}
    return False


@lru_cache(maxsize=4096)
def _claims(label: str) -> tuple[bool, ...]:
    """True for each place where a label says "adjusted", and False where it denies it."""
    text = fold(label)
    return (*(not match[1] for match in _SAYS.finditer(text)), *[False] * bool(_RAW.search(text)))
