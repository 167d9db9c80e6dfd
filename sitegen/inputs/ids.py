"""Series ids: short, stable, and safe as a folder's name on any system."""

import hashlib
import re
import unicodedata
from itertools import filterfalse

MAX_LENGTH = 80

_SITE_NAMES = ("index", "compare")
_DEVICES = ("con", "prn", "aux", "nul", *(f"{d}{n}" for d in ("com", "lpt") for n in range(10)))
RESERVED = frozenset((*_SITE_NAMES, *_DEVICES))

_GENERIC = re.compile(
    "|0|val|values?|obs|obs-?value|data-?value|observation-value|v4-\\d+|observations?|data|series|index|x|y|werte?|valeurs?|valore?|waarde"
)
# Latin letters that Unicode does not split into a plain letter and an accent.
_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "ł": "l", "ı": "i"}
)
_WORD = re.compile("[a-z0-9]+")


def slug(name: str) -> str:
    """Turn a name into an id.

    If letters or the end of the name are lost, a hash is added to keep similar names apart.
    """
    folded, words, is_cut = _parts(name)
    if is_cut:
        digest = hashlib.sha256(folded.encode(errors="replace")).hexdigest()[:8]
        return f"{words[: MAX_LENGTH - 9].rstrip('-') or 'series'}-{digest}"
    return f"{words}-series" if words in RESERVED else words


def is_hashed(name: str) -> bool:
    return bool(name) and _parts(name)[2]


def _parts(name: str) -> tuple[str, str, bool]:
    """The name in lower case, its plain words, and whether an id of them would lose something."""
    folded = unicodedata.normalize("NFKD", name.strip()).casefold().translate(_LETTERS)
    plain = folded if folded.isascii() else "".join(filterfalse(unicodedata.combining, folded))
    words = "-".join(_WORD.findall(plain))
    is_foreign = not plain.isascii() and any(c.isalnum() and not c.isascii() for c in plain)
    return folded, words, not words or len(words) > MAX_LENGTH or is_foreign


def is_generic(name: str) -> bool:
    """Whether a heading says nothing about its series, so that the file's stem must name it."""
    if re.search(r"[/\\]", name):  # Without its punctuation, "../x" would pass for "x".
        return False
    return _GENERIC.fullmatch("-".join(re.findall(r"[^\W_]+", name.casefold()))) is not None
