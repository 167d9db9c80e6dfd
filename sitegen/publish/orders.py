"""What a job is given, and the hashes by which a build knows that it has done it before."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

from sitegen.core.company import Member
from sitegen.core.look import Look
from sitegen.inputs.project import Entry
from sitegen.pages.files import built_in
from sitegen.publish.manifest import program, sha256
from sitegen.publish.results import to_json
from sitegen.review.release import Release
from sitegen.review.since import Uncompared


@dataclass(frozen=True, eq=False)
class Job:
    """`absent` starts the addresses of the series that its pages name and the site lacks."""

    entry: Entry
    look: Look
    earlier: Release | Uncompared | None = None
    absent: tuple[str, ...] = ()

    @cached_property
    def numbers(self) -> str:
        """The key of all that its numbers and figures depend on."""
        member = Member(self.entry.series, self.entry.settings, self.entry.company)
        return key_of(program(), member, self.earlier)

    @cached_property
    def dressing(self) -> str:
        """The key of what its pages depend on besides."""
        return key_of(look_key(self.look), self.entry.notes, self.absent)

    @property
    def key(self) -> str:
        return key_of(self.numbers, self.dressing)[:16]


def absent_from(site: Collection[str], entry: Entry) -> tuple[str, ...]:
    return tuple(f"../{each.series.id}/" for each in entry.family() if each.series.id not in site)


def key_of(*things: object) -> str:
    return sha256(to_json(things))


@cache
def look_key(look: Look) -> str:
    files = {name: sha256(content) for name, content in (built_in() | dict(look.files)).items()}
    return key_of(look.title, look.accent, look.logo, files)
