"""Check a stored site against its manifest."""

from collections import Counter
from dataclasses import dataclass, field

from sitegen.publish.storage.manifest import MANIFEST
from sitegen.publish.storage.stored_site import BadFile, StoredSite

_SHOWN = 5


@dataclass
class Verification:
    """The result of checking a stored site.

    `faults` fail the check, and `remarks` do not.
    """

    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def check_files(stored: StoredSite) -> Verification:
    verdict = Verification()
    if stored.unfinished:
        verdict.faults.append("a build into it was cut short, or is under way; build again")
    for name in stored.listed:
        try:
            stored.check(name)
        except BadFile as error:
            verdict.faults.append(str(error))
    names = Counter(stored.names())
    verdict.faults += (f"{name} is in the archive {n} times" for name, n in names.items() if n > 1)
    others = [name for name in names if name not in stored.listed and name != MANIFEST]
    ours = [name for name in others if _looks_ours(name, stored)]
    verdict.faults += (f"{name} is not in the manifest" for name in ours)
    if others := sorted(set(others) - set(ours)):
        more = f" and {len(others) - _SHOWN} more" * (len(others) > _SHOWN)
        verdict.remarks.append(
            f"not sitegen's, and not checked: {', '.join(others[:_SHOWN])}{more}"
        )
    return verdict


def _looks_ours(name: str, stored: StoredSite) -> bool:
    """Whether an unlisted file is a fault rather than a user's addition.

    Nobody adds to an archive. In a folder, a stray page of a series is from another build.
    """
    is_page = name.startswith("series/") and name.endswith((".html", ".svg", ".csv", ".json"))
    return is_page or stored.path.is_file()
