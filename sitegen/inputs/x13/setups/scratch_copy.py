"""Write a spec and its data into a scratch folder, for the Census program to run there.

The spec is written anew from its parsed arguments, and every file gets a name of ours. So no path
of the user's reaches the program, which names its output after the spec.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from sitegen.core.errors import InputError
from sitegen.inputs.formats.decoding import read_bytes
from sitegen.inputs.x13.language.arguments import Argument, Item, SpecBlock
from sitegen.inputs.x13.language.named_files import SourceFolder
from sitegen.inputs.x13.setups.spec_run import SpecRun

_SAVED = {"series": "a1", "composite": "isa", "x11": "d11", "seats": "s11", "force": "saa"}
_ONLY_OUTPUT = ("print", "save", "savelog", "title", "appendfcst", "appendbcst")
# These change no adjusted value, and the first two take most of a run's time.
_LEFT_OUT = ("history", "slidingspans", "metadata")
_WORD = re.compile(r"""(?:"[^"]*"|'[^']*'|\S)+""")
_LINE_LIMIT = 130  # The program reads 132 columns.


@dataclass(frozen=True)
class ScratchCopy:
    """The copy of one spec, as `stem`.spc in the folder `scratch`."""

    folder: SourceFolder
    scratch: Path
    stem: str

    def write(self, run: SpecRun) -> tuple[str, ...]:
        """Returns the program's arguments. A composite needs a metafile that lists its parts."""
        copies = [replace(self, stem=f"part{place}") for place in range(len(run.parts))] + [self]
        for copy, own in zip(copies, (*run.parts, run), strict=True):
            replace(copy, folder=self.folder.for_spec(own.spec))._write_spec(own)
        if not run.parts:
            return (self.stem,)
        (self.scratch / "all.mta").write_text(
            "".join(f"{copy.stem}\n" for copy in copies), encoding="utf-8"
        )
        return "-m", "all"

    def _write_spec(self, run: SpecRun) -> None:
        blocks = (block for block in run.blocks(self.folder).values() if block)
        lines = (line for b in blocks if b.name not in _LEFT_OUT for line in self._block(b))
        (self.scratch / f"{self.stem}.spc").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def _block(self, block: SpecBlock) -> Iterator[str]:
        yield f"{block.name}{{"
        for argument in block.arguments.values():
            if argument.name.endswith("file"):
                names = " ".join(f'"{self._copied(item)}"' for item in argument.items)
                yield f"{argument.name}=" + (f"({names})" if len(argument.items) > 1 else names)
            elif argument.name not in _ONLY_OUTPUT:
                yield from _lines(argument)
        if block.name in _SAVED:
            yield f"save=({_SAVED[block.name]})"
        yield "}"

    def _copied(self, file: Item) -> str:
        try:
            data = read_bytes(self.folder.path / self.folder.locate(file.text.strip()))
        except InputError as error:
            raise InputError(f"line {file.line}: {file.text.strip()}: {error}") from None
        name = f"{self.stem}-{len(list(self.scratch.iterdir()))}.dat"
        data = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").partition(b"\x1a")[0]
        (self.scratch / name).write_bytes(data.removesuffix(b"\n") + b"\n")
        return name


def _lines(argument: Argument) -> Iterator[str]:
    value, line = argument.written, f"{argument.name}="
    if value[0] in "\"'":
        value = value[0] + argument.items[0].text + value[0]
    for word in _WORD.findall(value):
        if max(len(word), len(argument.name)) >= _LINE_LIMIT:
            raise argument.error("it is longer than a line of the Census program; shorten it")
        if len(line) + len(word) >= _LINE_LIMIT:
            yield line
            line = ""
        line += f" {word}"
    yield line
