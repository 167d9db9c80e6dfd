"""Guess the code page of text that is not Unicode.

A table has few words to go by, so Windows-1252 stands unless the evidence against it is clear.
"""

import re
import unicodedata
from typing import NamedTuple

WESTERN = "cp1252"
_EAST_ASIAN = ("cp932", "cp949", "gb18030", "big5hkscs")
_LATIN = ("cp1250", "iso8859_2", "cp1254", "cp1257")
# These fit almost any bytes, so the detector's word is not enough. Only those that have rules of
# spelling are ever taken.
_SUGGESTED = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "euc_jis_2004")
# A vowel, no sign at the start or after a vowel, and no six consonants in a row.
_CYRILLIC = re.compile(
    "(?![ыь])(?=.*[аеёиоуыэюяіїєъ])(?!.*[аеиоуыэюя][ыьъ])(?!.*[бвгджзйклмнпрстфхцчшщ]{6})"
    "[а-яёђєѕіїјљњћўџґ]+",
    re.IGNORECASE,
)
# One accent and the final sigma only at the end, or else capitals, which have neither.
_GREEK = re.compile("(?:[Α-Ω]?[α-ρσ-ωϊϋ]*[άέήίόύώΐΰ]|[ΆΈ-Ώ])[α-ρσ-ωϊϋ]*(?<!σ)ς?|[Α-Ω]+")
_SPELLING = {"cp1251": _CYRILLIC, "cp1253": _GREEK}
_RIVALS = {"cp1251": ("cp1253", "mac_cyrillic", "cp866", "koi8_r"), "cp1253": ("cp1251",)}
# The letters beyond ASCII of each language that Windows-1252 serves.
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "àèéìíòóùú", "áàâãçéêíóôõúü", "àçèéíïòóúü"),
    *("áéèëíïóöúü", "åæøéèóòô", "åäöéü", "äöüõšž", "áæðéíóöúýþ", "áæðíóøúý"),
)
_SIGN_IN_WORD = re.compile(r"[a-z][¹³¼½¾¿£¥¯±¶][a-z]|\b[£¥][a-z]{2}[^\x00-\x7f]|[a-z]¿|[ƒˆ˜¸¨]")
# Polish ść and św, Czech ě and ů, and Hungarian ő, where Western words do not put those bytes.
_ODD_PLACE = re.compile(r"œ[æw]|[a-z][ìù][a-z]|[áéíóú]\w*õ(?!e)|õ(?!e)\w*[áéíóú]")
_RUN = re.compile(r"[^\x00-\x7f\xa0–—…]{4}")
_SAMPLE = 2**20


class CodePage(NamedTuple):
    """The code page to read a text in, and another that it may be. Either may be empty."""

    name: str
    rival: str = ""


def guess_code_page(data: bytes) -> CodePage:
    if dated := _by_year_sign(data):
        return CodePage(dated)
    words = _wording(data)
    western = _decoded(data, WESTERN)
    usual = WESTERN if western is not None and not _RUN.search(western) else ""
    text = words.decode(WESTERN, "replace")
    is_plain = usual and text == words.decode("cp1250", "replace") and _is_one_language(text)
    if (is_plain and not _has_odd_word(text)) or _is_damaged_utf8(words):
        return CodePage(usual)
    best, lead = _detected(words, data)
    if _is_well_spelled(words, best, lead):
        return CodePage(best)
    if best in ("", WESTERN):
        # Outside Portuguese õe and Estonian, which has no á, õ is likely to be Hungarian ő.
        is_hungarian = re.search("õ(?!e)", text) and re.search("[áéíóú]", text)
        return CodePage(usual, "cp1250" if is_hungarian else "")
    if usual:
        is_clear = _has_odd_word(text) or (lead > 2 and not _is_one_language(text))
    else:
        is_clear = best in _LATIN or lead > 1.4
    return CodePage(best) if is_clear and best not in _SUGGESTED else CodePage(usual, best)


def _decoded(data: bytes, name: str) -> str | None:
    try:
        return data.decode(name)
    except UnicodeDecodeError:
        return None


def _by_year_sign(data: bytes) -> str:
    """A Japanese, Chinese or Korean code page, by the sign for "year" after four digits."""
    for name, sign in (("cp932", "年"), ("gb18030", "年"), ("cp949", "년")):
        dates = re.findall(rb"\d{4}" + re.escape(sign.encode(name)), data[: 2**16])
        if len(dates) >= 3 and _decoded(data, name):
            return name
    return ""


def _is_well_spelled(words: bytes, name: str, lead: float) -> bool:
    """Whether the detector's choice is Windows-1251 or -1253, and gives well-formed words."""
    if name not in _SPELLING:
        return False
    found = _long_words(words, name)
    sound = _sound(found, _SPELLING[name])
    rivals = [
        _sound(own, _SPELLING.get(other, _CYRILLIC))
        for other in _RIVALS[name]
        if (own := _long_words(words, other)) != found
    ]
    most = max((len("".join(own)) for own in rivals), default=0)
    # The bytes of other scripts give capitals anywhere, everywhere or nowhere.
    is_marked = any(map(str.istitle, sound)) or (lead > 1.4 and len(sound) > 3)
    return is_marked and len(sound) >= 0.8 * len(found) and len("".join(sound)) > most


def _long_words(words: bytes, name: str) -> set[str]:
    found = re.findall(r"[^\W\d_]{4,}", words.decode(name, "replace"))
    return {word for word in found if not word.isascii()}


def _sound(found: set[str], spelling: re.Pattern[str]) -> list[str]:
    cased = (word for word in found if word.istitle() or word.islower() or word.isupper())
    return [word for word in cased if len(word) < 40 and spelling.fullmatch(word)]


def _wording(data: bytes) -> bytes:
    """The distinct lines that go beyond ASCII, without the figures that would drown them."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 200, 0) if first else 0
    lines = data[start : start + _SAMPLE].splitlines()
    worded = (re.sub(rb"[-\d.,;\t ]{2,}", b" ", line) for line in lines if not line.isascii())
    return b"\n".join([*dict.fromkeys(worded)][:200])


def _is_damaged_utf8(words: bytes) -> bool:
    text = words.decode(errors="replace")
    return sum(not c.isascii() for c in text) > 4 * text.count("\ufffd")


def _is_one_language(text: str) -> bool:
    letters = {c for c in text.lower() if not c.isascii() and unicodedata.category(c) == "Ll"}
    return any(letters - {"µ"} <= set(alphabet) for alphabet in _ALPHABETS)


def _has_odd_word(text: str) -> bool:
    """Whether some word could be of no Western language."""
    words = set(re.findall(r"[^\W\d_]+", text))
    is_odd = _SIGN_IN_WORD.search(text) or _ODD_PLACE.search(text.lower())
    return bool(is_odd) or not all(map(_is_one_language, words))


def _detected(words: bytes, data: bytes) -> tuple[str, float]:
    """The detector's choice, and how many times it outscores the next reading."""
    import chardet

    names = (WESTERN, *_LATIN, *_EAST_ASIAN, *_SUGGESTED)
    found = chardet.detect_all(
        words, ignore_threshold=True, include_encodings=names, compat_names=False
    )
    scores = {(one["encoding"] or "").replace("-", "_"): one["confidence"] for one in found}
    # Their letters share bytes with those of Windows-1250, which is met far more often.
    scores |= {name: scores[name] / 2 for name in _LATIN[2:] if name in scores}
    ranked = sorted((name for name in scores if name in names), key=lambda name: -scores[name])
    texts = {name: words.decode(name, "replace") for name in ranked}
    best = next((name for name in texts if _decoded(data, name)), "")
    if not best or texts[best] == words.decode(WESTERN, "replace"):
        return "", 0
    # Among Latin code pages, the question is whether to leave Windows-1252.
    others = [WESTERN] if best in _LATIN else [n for n in texts if texts[n] != texts[best]]
    return best, scores[best] / max([1e-6, *(scores.get(name, 0) for name in others)])
