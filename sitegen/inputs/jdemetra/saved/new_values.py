"""Newer values for a workspace's series, from data files beside it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.overlap import cut
from sitegen.core.period import frequency_name, season_word
from sitegen.core.series import Series
from sitegen.inputs import limits
from sitegen.inputs.ids import slug
from sitegen.inputs.jdemetra.saved.values import plain_name


class NewValues:
    """The series of one data file, looked up by name."""

    def __init__(self, file: str, found: Sequence[Series]) -> None:
        self.file, self.unused = file, dict.fromkeys(found)
        self._by_name: dict[str, list[Series]] = {}
        for series in found:
            for key in {slug(plain_name(series.name)), series.id}:
                self._by_name.setdefault(key, []).append(series)

    def find(self, names: Sequence[str]) -> Series | None:
        """The series with the first of these names that the file has."""
        found = next(filter(None, (self._by_name.get(slug(name)) for name in names)), [])
        if found[1:]:
            raise InputError(f"{self.file} has {len(found)} series of its name; keep one")
        for series in found:
            self.unused.pop(series, None)
        return found[0] if found else None


def updated(saved: Series | None, new: Series) -> tuple[Series, str]:
    """The saved series with the new values laid over it, and what that changed."""
    if saved is None:
        return new, f"no data are saved with the series, so all come from {new.file}"
    if new.frequency != saved.frequency:
        raise InputError(
            f"it is {frequency_name(saved.frequency)}, and {frequency_name(new.frequency)} in "
            f"{new.file}; supply values of its own frequency"
        )
    first, last = min(saved.start, new.start), max(saved.end, new.end)
    limits.check_count(last - first + 1, limits.PERIODS, f"periods with those of {new.file}")
    old, fresh = (cut(each.values, each.start, first, last) for each in (saved, new))
    # A file that holds the same figures with fewer digits revises nothing.
    is_revised = np.abs(fresh - old) > 1e-9 * np.abs(old)
    is_added = np.isnan(old) & ~np.isnan(fresh)
    series = replace(saved, start=first, values=np.where(is_revised | is_added, fresh, old))
    added, revised, word = int(is_added.sum()), int(is_revised.sum()), season_word(new.frequency)
    text = f"{new.file} adds {added} {word}{'s' * (added != 1)} and revises {revised}"
    if new.start - saved.end > 1:
        text += f"; {saved.end + 1} to {new.start + -1} have no value in either"
    return series, text * bool(added or revised)
