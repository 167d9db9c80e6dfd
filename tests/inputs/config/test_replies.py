"""The text of a reply, as a page writes it and as mail programs pass it on."""

import random
import textwrap
from email.message import EmailMessage

import pytest

from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.inputs.config.replies import MOST_BYTES, Reply, read_replies

LONG = "Die Häfen waren zu, " * 12 + "and so on."
TEXT = f"""=== sitegen reply 1 ===
series: gas
fingerprint: c3cafd72
name: Desk 4
decision: rejected
comment: {LONG}
| name: no key
comment on 2003-Q2: a strike
=== end of reply ===
"""
ON_PERIODS = ((Period.parse("2003-Q2"), "a strike"),)
MEANT = Reply("gas", "c3cafd72", "Desk 4", "rejected", f"{LONG}\nname: no key", "", ON_PERIODS)


def read(folder, content, name="reply.txt"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_replies(folder / name)


def wrapped(text):
    return "\n\n".join(textwrap.fill(line, 60) for line in text.splitlines())


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        f"Dear desk,\n\n{wrapped(TEXT)}\n-- \nname: Sent from a phone",
        "Forwarded:\n" + textwrap.indent(wrapped(TEXT), "> > "),
    ],
    ids=["saved", "utf-16", "wrapped", "quoted"],
)
def test_a_reply_survives_the_mail(tmp_path, content):
    assert read(tmp_path, content) == [MEANT]


def test_a_saved_mail_gives_its_body_and_its_attachments(tmp_path):
    mail = EmailMessage()
    mail.set_content(TEXT, charset="latin-1", cte="quoted-printable")
    mail.add_alternative(f"<pre>\n{TEXT}</pre>", subtype="html")
    mail.add_attachment(TEXT.replace("gas", "oil"), filename="oil-reply.txt", cte="base64")
    first, second = read(tmp_path, bytes(mail), "mail.eml")
    assert first == MEANT and second.series == "oil" and second.code != first.code


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("=== sitegen", "sitegen", "lacks the line"),
        ("reply 1", "reply 2", "format is 2"),
        ("=== end", "end", "cut short"),
        ("series: gas", "hello\nseries: gas", 'begins with "hello"'),
        ("c3cafd72", "C3", "is no fingerprint"),
        ("Desk 4", "", "gives no name"),
        ("Desk 4", "x" * 201, "limit is 200"),
        ("Desk 4", "Desk\n| 4", "not text"),
        ("a strike", "a \x7f strike", "not text"),
        ("a strike", "x" * 1001, "limit is 1,000"),
        ("a strike", "x" * MOST_BYTES, "limit of 256 KiB"),
        ("a strike", "a" + "\ncomment on 2003-Q2: a" * 50, "limit is 50"),
        ("2003-Q2", "May", "names no period"),
        ("| name", "name", 'two lines that begin with "name:"'),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_reply_is_refused_with_its_reason(tmp_path, old, new, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, TEXT.replace(old, new))


@pytest.mark.parametrize("name", ["reply.txt", "reply.eml"])
def test_damage_gives_a_reply_or_a_clear_error(tmp_path, name):
    rng, read_well = random.Random(1), 0
    for _ in range(100):
        data = bytearray(b"Subject: x\n\n" + TEXT.encode("ascii", "replace"))
        data[rng.randrange(len(data))] = rng.randrange(128)
        try:
            read_well += len(read(tmp_path, bytes(data), name))
        except InputError:
            continue
    assert 0 < read_well < 100
