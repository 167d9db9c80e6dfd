"""Users' text made safe to draw, its width, and numbers as text."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# Control characters, and what else XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_BOLD = 1.1


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool = False) -> float:
    """The width in pixels in DejaVu Sans, which is wider than the fonts that browsers choose."""
    return sum(map(_advance, text)) * size * (_BOLD if bold else 1.0)


@lru_cache(maxsize=4096)
def shorten(text: str, room: float, size: float, bold: bool = False) -> str:
    """The text, cut with an ellipsis if it is wider than `room`."""
    if text_width(text, size, bold) <= room:
        return text
    room -= text_width("…", size, bold)
    for count, character in enumerate(text):
        room -= text_width(character, size, bold)
        if room < 0:
            return text[:count].rstrip() + "…" if count else ""
    return text


def wrapped(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    """Lines no wider than `room`. A word is cut only if it is wider than that itself."""
    lines = []
    for paragraph in text.splitlines():
        line = ""
        for word in paragraph.split(" "):
            if line and text_width(f"{line} {word}", size, bold) > room:
                lines.append(line)
                line = ""
            line = f"{line} {word}" if line else word
            while len(line) > 1 and text_width(line, size, bold) > room:
                count = max(len(shorten(line, room, size, bold)) - 1, 1)
                lines.append(line[:count])
                line = line[count:]
        lines.append(line)
    return lines


def lacking(characters: Iterable[str]) -> str:
    """The characters that DejaVu Sans cannot draw."""
    return "".join(c for c in sorted(characters) if not _glyph(printable(c)))


def fixed(value: float, decimals: int) -> str:
    return f"{value:z,.{max(decimals, 0)}f}".replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def number(value: float, digits: int = 3) -> str:
    """A value to so many significant digits, with a power of ten only if it would be long."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) < 6:
        return _trimmed(fixed(float(f"{mantissa}e{exponent}"), digits - 1 - int(exponent)))
    return f"{_trimmed(mantissa).replace('-', '−')}×{power_of_ten(int(exponent))}"


def _trimmed(written: str) -> str:
    return written.rstrip("0").rstrip(".") if "." in written else written


def font_file(name: str) -> Path:
    """A font that comes with matplotlib, which is too slow to import for that alone."""
    spec = find_spec("matplotlib")
    data = Path(spec.origin or "" if spec else "").parent / "mpl-data"
    if not (data / "fonts" / "ttf" / name).is_file():  # Some distributions keep them elsewhere.
        import matplotlib

        data = Path(matplotlib.get_data_path())
    return data / "fonts" / "ttf" / name


@cache
def _font() -> Any:
    import uharfbuzz

    return uharfbuzz.Font(uharfbuzz.Face(font_file("DejaVuSans.ttf").read_bytes()))


def _glyph(character: str) -> int | None:
    glyph: int | None = _font().get_nominal_glyph(ord(character))
    return glyph


@cache
def _advance(character: str) -> float:
    """A character's width in ems. One that the font lacks counts as wide as a Chinese one."""
    font, glyph = _font(), _glyph(character)
    return float(font.get_glyph_h_advance(glyph) / font.face.upem) if glyph else 1.1
