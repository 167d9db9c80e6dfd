"""Parse the text of a spec file into its blocks: `name{ argument = value ... }`."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from sitegen.core.errors import InputError
from sitegen.inputs.validation import suggest
from sitegen.inputs.x13.language.arguments import Argument, Item, SpecBlock, brief

BLOCKS = (
    *("series", "composite", "transform", "regression", "arima", "automdl", "pickmdl"),
    *("estimate", "outlier", "forecast", "x11", "x11regression", "seats", "force"),
    *("check", "identify", "spectrum", "slidingspans", "history", "metadata"),
)
MOST_TOKENS = 500_000

_TOKEN = re.compile(
    r"""(?P<newline>\n) | (?P<comment>\#[^\n]*) | (?P<quoted>"[^"\n]*"|'[^'\n]*')
    | (?P<word>(?:\[[\d ,\t+-]*\]|[^\s{}()=,"'\#])+) | (?P<sign>\S)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """One token of a spec file.

    `kind` is "word", "quoted", "end", or the sign itself.
    """

    kind: str
    text: str
    line: int

    @property
    def item(self) -> Item:
        return Item(self.text[1:-1] if self.kind == "quoted" else self.text, self.line)

    def error(self, advice: str) -> InputError:
        if self.kind in ("'", '"'):
            return InputError(f"line {self.line}: found an open quote; close it on the same line")
        found = "the end of the file" if self.kind == "end" else f'"{brief(self.text)}"'
        return InputError(f"line {self.line}: found {found}; {advice}")


def _tokens(text: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        if (kind := match.lastgroup) == "newline":
            line += 1
        elif kind != "comment":
            yield Token(match[0] if kind == "sign" else str(kind), match[0], line)


def file_names(text: str) -> Iterator[str]:
    """Every file that the text names, even if it has faults."""
    tokens = list(islice(_tokens(text), MOST_TOKENS))
    for at, (name, sign) in enumerate(pairwise(tokens), 2):
        if name.text.lower() in ("file", "umfile") and sign.kind == "=":
            ahead = tokens[at : at + 4]  # Prior factors may have a list of two files.
            is_list = bool(ahead) and ahead[0].kind == "("
            values = takewhile(lambda token: token.kind != ")", ahead[1:]) if is_list else ahead[:1]
            yield from (value.item.text.strip() for value in values if value.kind != ",")


class _Stream:
    """A spec file's tokens, consumed in order with one token of look-ahead."""

    def __init__(self, text: str) -> None:
        tokens = list(islice(_tokens(text), MOST_TOKENS + 1))
        if len(tokens) > MOST_TOKENS:
            raise InputError(f"it has over {MOST_TOKENS:,} words; put one series in a spec file")
        self._end = Token("end", "", tokens[-1].line if tokens else 1)
        self._ahead = tokens[::-1]

    @property
    def next(self) -> Token:
        return self._ahead[-1] if self._ahead else self._end

    def take(self, *kinds: str, advice: str = "") -> Token:
        if self.next.kind not in kinds:
            raise self.next.error(advice)
        return self._ahead.pop()


def parse(text: str) -> dict[str, SpecBlock]:
    """Every block by its name; one that the text lacks is empty, and false."""
    stream, blocks = _Stream(text), {name: SpecBlock(name) for name in BLOCKS}
    while stream.next.kind != "end":
        head = stream.take("word", advice="write a spec's name here, as in series{...}")
        if (name := head.text.lower()) not in blocks:
            raise head.error(f"X-13 has no such spec; {suggest(name, BLOCKS, 'specs')}")
        if blocks[name]:
            raise head.error(f"it is on line {blocks[name].line} too; join the two")
        stream.take("{", advice=f"write {{ after {name}")
        blocks[name] = _block(stream, SpecBlock(name, head.line))
    return blocks


def _block(stream: _Stream, block: SpecBlock) -> SpecBlock:
    unclosed = f"write name = value, or }} to close {block.name}{{ of line {block.line}"
    while (head := stream.take("word", "}", advice=unclosed)).kind != "}":
        if stream.next.kind != "=":
            raise head.error(unclosed)
        stream.take("=")
        if (name := head.text.lower()) in block.arguments:
            raise head.error(f"it is on line {block.arguments[name].line} too; keep one")
        value = _model(stream) if name == "model" else _value(stream, name)
        block.arguments[name] = Argument(
            block.name, name, head.line, _items(value), _written(value)
        )
    return block


def _value(stream: _Stream, name: str) -> list[Token]:
    tokens = [stream.take("word", "quoted", "(", advice=f"write a value after {name} =")]
    advice = f"write ) to close the list of line {tokens[0].line}"
    while tokens[0].kind == "(" and tokens[-1].kind != ")":
        tokens.append(stream.take("word", "quoted", ",", ")", advice=advice))
    return tokens


def _model(stream: _Stream) -> list[Token]:
    """The tokens of a model: consecutive lists, each optionally followed by its period."""
    tokens = _value(stream, "model")
    while stream.next.kind == "(" or stream.next.text.isdigit():
        tokens += _value(stream, "model")
    return tokens


def _items(tokens: list[Token]) -> tuple[Item, ...]:
    items = [tokens[0].item] if len(tokens) == 1 else []
    for before, token in pairwise(tokens):
        if token.kind in ("word", "quoted"):
            items.append(token.item)
        elif before.kind + token.kind in ("(,", ",,", ",)"):
            items.append(Item("", token.line))
    return tuple(items)


def _written(tokens: list[Token]) -> str:
    return re.sub(r"(?<=\() | (?=[(),])", "", " ".join(token.text for token in tokens))
