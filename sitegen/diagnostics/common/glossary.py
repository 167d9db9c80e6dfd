"""An entry of the guide's glossary."""

from dataclasses import dataclass

UNUSUAL_PERIODS, TECHNICAL_TERMS = "Unusual periods", "Technical terms"


@dataclass(frozen=True)
class GlossaryTerm:
    """A term that the guide explains, and that the pages link to.

    `written` is a pattern for the words that link to it, and links from outside hang on `anchor`.
    A diagnostic's term ends its `group`, unless it names the anchor that it stands `before`.
    """

    anchor: str
    name: str
    written: str
    meaning: str
    basic: bool = False
    group: str = TECHNICAL_TERMS
    before: str = ""
