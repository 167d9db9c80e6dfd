"""Metafiles, which list specs, and data metafiles, which list data files for one spec."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath, PureWindowsPath

from sitegen.core.errors import InputError
from sitegen.inputs import read_log
from sitegen.inputs.x13.language.arguments import brief
from sitegen.inputs.x13.language.named_files import SourceFolder
from sitegen.inputs.x13.language.syntax import parse

MOST_LINES = 10_000
_NAMES = re.compile(r"""\s*(?:"([^"]+)"|([^\s"]+))(?:\s+(?:"([^"]+)"|([^\s"]+)))?\s*""")
_STATA = (b"<stata_dta>", b"\0")


@dataclass(frozen=True)
class MetafileLine:
    """The file that a line names, and the name of its output without any folder."""

    number: int
    written: str
    output: str


def is_metafile(name: str) -> bool:
    return name.lower().endswith(".mta")


def is_data_metafile(folder: SourceFolder, name: str) -> bool:
    """Stata's files have the same suffix, and are not text."""
    if not name.lower().endswith(".dta"):
        return False
    with suppress(OSError), (folder.path / name).open("rb") as file:
        head = file.read(200)
        return head.startswith((b"\xff\xfe", b"\xfe\xff")) or not any(s in head for s in _STATA)
    return False


def metafile_lines(text: str) -> list[MetafileLine]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not 1 <= len(lines) <= MOST_LINES:
        raise InputError(f"it has {len(lines):,} lines; list from 1 to {MOST_LINES:,} files in it")
    found = []
    for number, line in lines:
        if (match := _NAMES.fullmatch(line.rstrip())) is None:
            raise InputError(
                f'line {number}: found "{brief(line.strip())}"; write the name of a file, perhaps '
                "one for its output, and double quotes around a name with spaces"
            )
        output = PureWindowsPath(match[3] or match[4] or "").name
        found.append(MetafileLine(number, match[1] or match[2], output))
    return found


def spec_for(folder: SourceFolder, metafile: str, stated: str | None, known: set[str]) -> str:
    """The spec of a data metafile: the stated one, its namesake, or the only one without data.

    The Census program is told this on its command line. Specs that are not `known` to the project
    are looked at without becoming its inputs.
    """
    if stated is not None:
        try:
            return folder.locate(stated if stated.lower().endswith(".spc") else f"{stated}.spc")
        except InputError as error:
            raise InputError(f"its spec {stated}: {error}") from None
    specs = sorted(path.name for path in folder.path.iterdir() if path.suffix.lower() == ".spc")
    bare = [name for name in specs if lacks_data(folder, name)]
    for name in set(specs) - known:
        read_log.forget(folder.path / name)
    stem = PurePosixPath(metafile).stem.casefold()
    if len(found := [name for name in bare if name[:-4].casefold() == stem] or bare) != 1:
        seen = f"it may be {brief(' or '.join(found))}" if found else "there is none"
        raise InputError(
            f"as a data metafile it needs one spec without data, and {seen}; "
            f'set spec = "NAME.spc" under [files."{metafile}"] in sitegen.toml'
        )
    return found[0]


def lacks_data(folder: SourceFolder, name: str) -> bool:
    with suppress(InputError):
        series = parse(folder.text(name))["series"]
        return bool(series) and not series.arguments.keys() & {"file", "data"}
    return False
