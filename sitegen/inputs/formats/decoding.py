"""Decode bytes to text, detecting the encoding."""

import codecs
import re
from pathlib import Path

from sitegen.core.errors import InputError
from sitegen.inputs import limits, read_log
from sitegen.inputs.characters import character_name
from sitegen.inputs.file_settings import how_to_state
from sitegen.inputs.formats.code_pages import WESTERN, CodePage, guess_code_page

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b]")
_CONTROLS = _CONTROL.findall("".join(map(chr, range(256))))
_SAVE = 'save it as "CSV UTF-8" or as UTF-8 text'


def read_text(path: Path) -> str:
    return decode(read_bytes(path))[0]


def read_bytes(path: Path) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size, limits.FILE_BYTES)
        if not path.is_file():
            raise InputError("this is not a regular file; save the data in one")
        return read_log.noted(path, path.read_bytes())
    except OSError as error:
        raise InputError(f"{error.strerror}; check the path and its permissions") from None


def decode(data: bytes, stated: str | None = None) -> tuple[str, list[str]]:
    """Text with no byte-order mark and one kind of line end, and what was guessed."""
    encoding = _marked_encoding(data) or stated
    try:
        return _tidy(data.decode(encoding or "utf-8")), []
    except UnicodeDecodeError as error:
        page = CodePage("") if encoding else guess_code_page(data)
        if page.name:
            return _tidy(data.decode(page.name)), [_guessed(page)]
        line = data.count(b"\n", 0, error.start) + 1
        other = f"that looks like {page.rival}" if page.rival else "in another code page"
        raise InputError(
            f"line {line}: the text is not {encoding or 'UTF-8'}; {_SAVE} (for a data file "
            f"{other}, {how_to_state('encoding', page.rival or 'cp1251')})"
        ) from None


def _guessed(page: CodePage) -> str:
    said = f"the text was read as {'Windows-1252' if page.name == WESTERN else page.name}"
    advice = f"; if its names look wrong, {how_to_state('encoding', page.rival)}"
    return said + advice * bool(page.rival)


def _tidy(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")  # Old programs end a file with these.
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Looking for each character in turn is ten times quicker than the pattern.
    if any(c in text for c in _CONTROLS) and (found := _CONTROL.search(text)):
        raise _control_fault(text, found.start())
    return text


def _control_fault(text: str, at: int) -> InputError:
    head = text[:4096]
    is_binary = (
        len(set(_CONTROL.findall(head))) > 2 and len(_CONTROL.findall(head)) > len(head) / 50
    )
    if is_binary:
        return InputError(f"this is not a text file; {_SAVE}")
    line, place = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    return InputError(
        f"line {line}, character {place}: found {character_name(text[at])}, which an editor may "
        "not show; delete it, or export the file again"
    )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that each digit has.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
