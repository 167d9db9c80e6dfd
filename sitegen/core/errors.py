"""Errors whose messages are written for users."""

from collections.abc import Iterable
from dataclasses import dataclass

from sitegen.core.system.long_paths import without_prefix


class SitegenError(Exception):
    """An error that the user can fix.

    The message says where it is, what was found, and what to do.
    """


@dataclass(frozen=True)
class Problem:
    """A fault in one file. `file` is relative to the source folder."""

    file: str
    message: str

    def __str__(self) -> str:
        return f"{self.file}: {self.message}"


class InputError(SitegenError):
    """A data file cannot be read."""


class UsageError(SitegenError):
    """The command or function was called wrongly, and nothing was written."""


class ConfigError(UsageError):
    """The configuration is wrong. It carries every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NotApplicable(SitegenError):
    """A method does not apply to a series. It counts as skipped, not as failed."""


class CannotRefit(NotApplicable):
    """Figures cannot be made again on any span, so a check that needs a refit does not apply."""


def explain(error: Exception) -> str:
    """One line for a user, whatever went wrong."""
    if isinstance(error, SitegenError):
        return str(error)
    if isinstance(error, OSError):
        where = f"{without_prefix(error.filename)}: " if error.filename else ""
        held = ", and that no other program has it open" * isinstance(error, PermissionError)
        advice = f"check the path, its permissions and free space{held}"
        return f"{where}{error.strerror or error}; {advice}"
    return (
        f"a fault in sitegen ({type(error).__name__}: {error}); "
        "please report it, with the data and settings"
    )
