"""Read the reply that a reader saved or mailed from an overview. It is untrusted text.

templates/reply.html and assets/reply.js write it. Its form survives a mail program's wrapped lines,
quoting and signature, and can be filled in by hand.
"""

import email
import email.policy
import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sitegen.core.config.settings import FINGERPRINT
from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.inputs.config.signoffs import LONGEST, checked_text
from sitegen.inputs.formats.decoding import decode
from sitegen.inputs.validation import shown

MOST_BYTES = 256 * 2**10
MOST_PERIODS = 50
LONGEST_ON_PERIOD = 1_000

_OPENING = re.compile(r"(?m)^([> ]*)=== sitegen reply (\d{1,4}) ===")
_CLOSING = "=== end of reply ==="
_ON = "comment on "
_KEY = re.compile(rf"(series|fingerprint|written|name|decision|comment|{_ON}[^\s:]+):(.*)")
_LIMITS = LONGEST | {"series": 200, "fingerprint": 100, "written": 40}
_AGAIN = "ask the reader to save or mail it again from the page"


@dataclass(frozen=True)
class Reply:
    """A reader's answer on the results of one series that have this `fingerprint`.

    `written` is the time by the reader's clock, which only puts replies in order.
    """

    series: str
    fingerprint: str
    name: str
    decision: str = ""
    comment: str = ""
    written: str = ""
    periods: tuple[tuple[Period, str], ...] = ()

    @property
    def code(self) -> str:
        """The same for the same reply, however its lines were wrapped."""
        heading = self.series, self.fingerprint, self.name, self.decision, self.written
        words = "|".join((*heading, self.comment, *(f"{p}|{text}" for p, text in self.periods)))
        return hashlib.sha256("".join(words.split()).encode()).hexdigest()[:12]


def read_replies(path: Path) -> list[Reply]:
    """The replies in a saved file, in the text of a mail, or in an .eml file with attachments."""
    data = _bytes(path)
    texts = _mail_texts(data) if path.suffix.lower() == ".eml" else [decode(data)[0]]
    found = [_reply(_fields(lines)) for text in texts for lines in _blocks(text)]
    if not found:
        raise InputError(
            'it lacks the line "=== sitegen reply 1 ==="; name the file that the page saved, or '
            "the mail saved as text or as .eml"
        )
    return found


def _bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("there is no such file; name the reply that the reader sent")
        with path.open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}; check the path and its permissions") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"it is over the limit of {MOST_BYTES // 2**10} KiB; save the reply alone")
    return data


def _mail_texts(data: bytes) -> list[str]:
    try:
        parts = email.message_from_bytes(data, policy=email.policy.compat32).walk()
        plain = (part for part in parts if part.get_content_type() == "text/plain")
        bodies = ((part.get_payload(decode=True), part.get_content_charset()) for part in plain)
        return [decode(body, charset)[0] for body, charset in bodies if isinstance(body, bytes)]
    except (RecursionError, LookupError, ValueError):
        raise InputError("this mail cannot be unpacked; save it as text") from None


def _blocks(text: str) -> Iterator[list[str]]:
    """The lines of each reply, without the marks of a quotation."""
    lines = iter(text.replace("\xa0", " ").split("\n"))
    for opening in filter(None, map(_OPENING.match, lines)):
        if opening[2] != "1":
            raise InputError(f"its format is {opening[2]}, and this sitegen knows 1; upgrade it")
        quoted, block = re.compile(rf"^(?: *>){{0,{opening[1].count('>')}}}"), []
        for line in lines:
            if (line := quoted.sub("", line).strip()) == _CLOSING:
                break
            block.append(line)
        else:
            raise InputError(f'it is cut short, before the line "{_CLOSING}"; {_AGAIN}')
        yield block


def _fields(lines: list[str]) -> list[tuple[str, str]]:
    """A line that begins with | is a new line of the value. Any other was wrapped on the way."""
    fields: list[tuple[str, list[str]]] = []
    for line in filter(None, lines):
        if match := _KEY.fullmatch(line):
            fields.append((match[1], [match[2]]))
        elif not fields:
            raise InputError(f"it begins with {shown(line)}, which is no part of a reply; {_AGAIN}")
        elif line.startswith("|"):
            fields[-1][1].append("\n" + line[1:].removeprefix(" "))
        else:
            fields[-1][1].append(f" {line}")
    return [(key, "".join(pieces)) for key, pieces in fields]


def _reply(fields: list[tuple[str, str]]) -> Reply:
    values: dict[str, str] = {}
    for key, text in (field for field in fields if field[0] in _LIMITS):
        if key in values:
            raise InputError(f'it has two lines that begin with "{key}:"; keep one')
        values[key] = checked_text(f"its {key}", text, _LIMITS[key], "\n\t" * (key == "comment"))
    for key in ("series", "fingerprint", "name"):
        if not values.get(key):
            raise InputError(f"it gives no {key}; {_AGAIN}")
    if not re.fullmatch(FINGERPRINT, values["fingerprint"]):
        raise InputError(f"{shown(values['fingerprint'])} is no fingerprint; {_AGAIN}")
    periods = [_on_period(k, text) for k, text in fields if k.startswith(_ON) and text.strip()]
    if len(periods) > MOST_PERIODS:
        raise InputError(
            f"it has {len(periods):,} comments on periods, and the limit is {MOST_PERIODS}; cut it"
        )
    if not (periods or values.get("decision") or values.get("comment")):
        raise InputError(f"it has no decision and no comment; {_AGAIN}")
    return Reply(**values, periods=tuple(periods))


def _on_period(key: str, text: str) -> tuple[Period, str]:
    try:
        period = Period.parse(key.removeprefix(_ON))
    except ValueError:
        raise InputError(f"{shown(key)} names no period; write it as 1979-08 or 1979-Q3") from None
    return period, checked_text(f"its {key}", text, LONGEST_ON_PERIOD, "\n\t")
