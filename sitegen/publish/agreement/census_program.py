"""Run the user's copy of X-13ARIMA-SEATS, in its text or its HTML build, and read its tables."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from html import unescape
from pathlib import Path

import numpy as np

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.series import Series
from sitegen.inputs.formats.decoding import read_text
from sitegen.inputs.x13.data.data_formats import saved

TIME_LIMIT = 600.0
_SCREEN = "screen.txt"
_MOST_READ = 1 << 20
_LONGEST_MESSAGE = 300


@dataclass(frozen=True)
class CensusProgram:
    """The program's absolute path, and the seconds that one run may take."""

    path: str
    time_limit: float = TIME_LIMIT

    @classmethod
    def named(cls, name: str, time_limit: float | None = None) -> "CensusProgram":
        if (found := shutil.which(name)) is None:
            raise UsageError(
                f"--x13 {name}: there is no such program, or it may not be run; give the path of "
                "the Census Bureau's x13as"
            )
        return cls(str(Path(found).absolute()), time_limit or TIME_LIMIT)

    def run(self, scratch: Path, *arguments: str) -> None:
        """Raises SitegenError, in the program's own words, if the run fails."""
        with (scratch / _SCREEN).open("wb") as screen:
            process = self._started(scratch, arguments, screen.fileno())
        try:
            status = process.wait(self.time_limit)
        except subprocess.TimeoutExpired:
            raise SitegenError(
                f"the Census program was stopped after {self.time_limit:g} s; raise --time-limit"
            ) from None
        finally:
            _stop(process)
        if said := _first_error(scratch):
            raise SitegenError(f"the Census program says: {said}")
        if status:
            raise SitegenError(f"the Census program ended with status {status}")

    def _started(
        self, scratch: Path, arguments: tuple[str, ...], screen: int
    ) -> "subprocess.Popen[bytes]":
        try:
            return subprocess.Popen(
                [self.path, *arguments, "-n"],
                cwd=scratch,
                stdin=subprocess.DEVNULL,
                stdout=screen,
                stderr=screen,
                start_new_session=True,
            )
        except OSError as error:
            raise UsageError(f"--x13 {self.path}: it cannot be run ({error.strerror})") from None


def saved_table(path: Path, frequency: int) -> Series | None:
    start, values = saved(read_text(path), frequency, 1) if path.exists() else (None, [])
    return None if start is None else Series(path.stem, path.name, start, np.array(values))


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """The program may be a script, so its children are stopped with it."""
    if process.poll() is None:
        if sys.platform == "win32":
            with suppress(OSError, subprocess.TimeoutExpired):
                command = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
                subprocess.run(command, capture_output=True, timeout=30, check=False)
        else:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()


def _first_error(scratch: Path) -> str:
    for path in (*sorted([*scratch.glob("*.err"), *scratch.glob("*_err.html")]), scratch / _SCREEN):
        with path.open(encoding="utf-8", errors="replace") as file:
            text = file.read(_MOST_READ)
        if path.suffix == ".html":
            text = unescape(re.sub(r"<[^<>]*>", " ", text))
        if found := re.search(
            r"(?:ERROR|runtime error):(.*?)(?:ERROR|WARNING|NOTE|\Z)", text, re.S
        ):
            return " ".join(found[1].split())[:_LONGEST_MESSAGE]
    return ""
