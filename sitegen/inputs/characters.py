"""Characters that look like others, or like nothing, and names that are spelled in two ways."""

import re
import unicodedata
from pathlib import Path

_TOML_LINE = re.compile(r"at line (\d+), column (\d+)")
_PLAIN = {"Zs": "a plain space", "Pi": "a straight quotation mark", "Pd": "a hyphen"}


def character_name(character: str) -> str:
    name = unicodedata.name(character, "control character").lower()
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name} (U+{ord(character):04X})"


def _stands_for(character: str) -> str | None:
    """What to type in place of a deceptive character: "" for nothing, None if it is harmless."""
    if character.isascii():
        return None
    kind = "Pi" if character in "“”„‘’«»" else unicodedata.category(character)
    if kind not in _PLAIN and "！" <= character <= "～":
        return unicodedata.normalize("NFKC", character)
    return "" if kind in ("Cf", "Zl", "Zp") else _PLAIN.get(kind)


def look_alike(text: str) -> str:
    """The first character of the text that a word processor put for a plain one, with a remedy."""
    for character in text:
        if (plain := _stands_for(character)) is not None:
            remedy = f"type {plain} in its place" if plain else "delete it"
            return f"{character_name(character)}; {remedy}"
    return ""


def toml_fault(text: str, error: Exception, advice: str) -> str:
    """Why the text is not TOML. The parser gives only the place of a deceptive character."""
    if place := _TOML_LINE.search(str(error)):
        line, column = int(place[1]), int(place[2])
        if found := look_alike(text.split("\n")[line - 1][column - 1 : column]):
            return f"this is not TOML: line {line}, column {column} holds {found}"
    return f"this is not TOML: {error}; {advice}"


def composed(name: str) -> str:
    """A name with each accent joined to its letter. macOS stores them apart."""
    return unicodedata.normalize("NFC", name)


def on_disk(folder: Path, name: str) -> Path:
    """The path that a setting names, with accents as the folder's listing spells them."""
    for part in Path(name).parts:
        listed = [] if part.isascii() or not folder.is_dir() else sorted(folder.iterdir())
        alike = [path for path in listed if composed(path.name) == composed(part)]
        folder = alike[0] if len(alike) == 1 else folder / part
    return folder
