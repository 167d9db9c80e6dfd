"""Recognize the base of an index, or of constant prices, in a title or a heading."""

import re

from sitegen.inputs.parsing.dates import fold

_YEAR = r"(?<!\d)(?:19|20)\d\d(?:[-/]\d{2,4})?"
_BASE = re.compile(
    rf"({_YEAR})(?:[ :]?[a-z年]{{1,9}} ?\d{{0,2}})? ?= ?10{{1,3}}\b"
    rf"|\b(?:re)?bas(?:e|is)[a-z]*(?: 100)?\D{{1,12}}({_YEAR})(?: ?= ?100)?"
    rf"|({_YEAR}) (?:base|prices)\b|(?:prices|preisen) (?:of|von) ({_YEAR})"
)
_FILLER = re.compile(
    r"\b(?:ind(?:ex|ice|eks)|base|basis|year|average|new|old|series|units?|at|in|constant)\b|[\W_]"
)


def base_named(text: str) -> str:
    """The base year in a text such as "Index, 2015 = 100"; empty if there is none."""
    match = _BASE.search(fold(text[:300]))
    return next(filter(None, match.groups())) if match else ""


def is_base_only(text: str) -> bool:
    """Whether a text gives a base, and does not say what is measured."""
    return bool(base_named(text)) and not _FILLER.sub("", _BASE.sub("", fold(text)))
