import pytest

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.formats.json_tree import parse_json
from sitegen.inputs.formats.xml_tree import parse_xml


def test_xml_names_lose_their_namespaces():
    root = parse_xml(b'<a xmlns="u" xmlns:x="v"><x:b c="1" x:c="2">&lt;&#233;</x:b></a>')
    assert (root[0].tag, root[0].attrib, root[0].text) == ("b", {"c": "1", "{v}c": "2"}, "<é")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "beside.txt">]><a>&b;</a>', "DOCTYPE"),
        ("<a>&b;</a>", "undefined entity"),
        ("<a>" * 10_000, "deeper than the limit of 64"),
        ("<a>\n<b></a>", "line 2, character 6"),
    ],
    ids=range(5),
)
def test_xml_refusals(text, fault, encoding):
    with pytest.raises(InputError, match=fault):
        parse_xml(text.encode(encoding))


def test_xml_with_a_huge_tag_or_an_unknown_encoding_is_refused():
    with pytest.raises(InputError, match="longer than 4 MiB"):
        parse_xml(b'<a b="' + b"c" * 7 * 2**20 + b'"/>')
    with pytest.raises(InputError, match="save it as UTF-8"):
        parse_xml(b'<?xml version="1.0" encoding="nonesuch"?><a/>')
    assert len(parse_xml(b"<a>" + (b"<b>" + b"c" * 2**20 + b"</b>") * 7 + b"</a>")) == 7


def test_elements_that_are_used_up_are_not_held(monkeypatch):
    monkeypatch.setattr(limits, "XML_HELD", 10)
    data = b"<a><keep/>" + b"<b><c/></b>" * 20 + b"</a>"
    assert [e.tag for e in parse_xml(data, lambda e, _: e.tag == "b")] == ["keep"]
    with pytest.raises(InputError, match="over 10 elements"):
        parse_xml(data)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[" * 100_000, "nested JSON, and the limit is 64"),
        ("9" * 5000, "thousands of digits"),
        ('{"1": 2, "1": 3}', "two values"),
        ('"' + '\\"' * 100_000, "cut short"),
    ],
    ids=range(4),
)
def test_json_refusals(text, fault):
    with pytest.raises(InputError, match=fault):
        parse_json(text)


def test_brackets_in_json_strings_are_not_nesting():
    assert parse_json('["\\"' + "[" * 100 + '"]') == ['"' + "[" * 100]
