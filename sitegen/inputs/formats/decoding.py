"""Decode bytes to text, detecting the encoding."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from sitegen.core.errors import InputError
from sitegen.inputs import limits, read_log
from sitegen.inputs.file_settings import how_to_state

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b]")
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
        if encoding is None and (found := _east_asian_text(data)):
            return _tidy(found[0]), [f"the text was read as {found[1]}"]
        if encoding is None and (text := _windows_text(data)) is not None:
            return _tidy(text), ["the text was read as Windows-1252"]
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: the text is not {encoding or 'UTF-8'}; {_SAVE} (for a data file in "
            f"another code page, such as Cyrillic, {how_to_state('encoding', 'cp1251')})"
        ) from None


def _tidy(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")  # Old programs end a file with these.
    if _CONTROL.search(text):
        raise InputError(f"this is not a text file; {_SAVE}")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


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


def _east_asian_text(data: bytes) -> tuple[str, str] | None:
    """Detect a Japanese, Chinese or Korean encoding by the sign for "year" after four digits."""
    for encoding, sign in (("cp932", "年"), ("gb18030", "年"), ("cp949", "년")):
        if len(re.findall(rb"\d{4}" + re.escape(sign.encode(encoding)), data[: 2**16])) >= 3:
            with suppress(UnicodeDecodeError):
                return data.decode(encoding), encoding
    return None


def _windows_text(data: bytes) -> str | None:
    """Decode as Windows-1252, unless a run of accents suggests another script was misread."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    return None if re.search(r"[^\x00-\x7f\xa0–—…]{4}", text) else text
