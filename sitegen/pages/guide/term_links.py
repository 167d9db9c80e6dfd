"""Find the guide's terms in running text."""

import re
from functools import cache, lru_cache

from sitegen.diagnostics.common.glossary import GlossaryTerm
from sitegen.pages.guide.glossary import GLOSSARY

_TERMS = [term for terms in GLOSSARY.values() for term in terms if term.written]


@lru_cache(2048)
def pieces(text: str, basic: bool = False) -> tuple[tuple[str, str], ...]:
    """The text in order, each piece with the anchor of the term that it is, or "".

    Only a term's first mention counts. The `basic` ones would be on every line of a book, so they
    count only where asked for.
    """
    found: list[tuple[str, str]] = []
    seen, end = set(), 0
    for match in _pattern().finditer(text):
        term = _term(match[0])
        if term.anchor not in seen and (basic or not term.basic):
            found += [(text[end : match.start()], ""), (match[0], term.anchor)]
            seen.add(term.anchor)
            end = match.end()
    return (*found, (text[end:], ""))


@cache
def _pattern() -> re.Pattern[str]:
    # No groups, which would make the search several times slower.
    return re.compile(rf"\b(?:{'|'.join(term.written for term in _TERMS)})\b", re.IGNORECASE)


@cache
def _term(words: str) -> GlossaryTerm:
    return next(term for term in _TERMS if re.fullmatch(term.written, words, re.IGNORECASE))
