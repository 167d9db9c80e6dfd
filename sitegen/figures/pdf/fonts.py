"""The fonts of a PDF file: DejaVu, and installed ones for the scripts that it lacks."""

from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path

from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from sitegen.figures.drawing.text import font_file

STYLES = {"": "", "B": "-Bold", "I": "-Oblique", "BI": "-BoldOblique"}
# The bits of fsType by which a font's licence forbids embedding it, or a subset of its outlines.
_NOT_TO_EMBED = 0x0302


def own_font(family: str, style: str) -> Path:
    return font_file(f"{family}{STYLES[style]}.ttf")


def installed_font(characters: Collection[str]) -> tuple[str, set[str]] | None:
    """The file of the font that has most of these characters, and those that it has.

    Among equals, a regular sans-serif one is chosen.
    """
    ranked = []
    for path in _installed():
        with suppress(OSError, RuntimeError):  # A damaged font is no reason to stop.
            font = FT2Font(path)
            if found := {each for each in characters if font.get_char_index(ord(each))}:
                looks = font.style_name not in ("Regular", "Book"), "Sans" not in font.family_name
                ranked.append((-len(found), looks, path, found))
    return next(((path, found) for *_, path, found in sorted(ranked) if _embeddable(path)), None)


@cache
def _installed() -> list[str]:
    # Apple's LastResort has a placeholder for every character.
    return sorted(path for path in font_manager.findSystemFonts() if "LastResort" not in path)


def _embeddable(path: str) -> bool:
    with suppress(Exception), TTFont(path, fontNumber=0, lazy=True) as font:
        return ("glyf" in font or "CFF " in font) and not font["OS/2"].fsType & _NOT_TO_EMBED
    return False
