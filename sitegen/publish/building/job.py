"""A job's inputs, and the hashes by which a build knows that its results are up to date."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from sitegen.core.config.settings import Settings
from sitegen.core.config.theme import Theme
from sitegen.inputs.project import Entry
from sitegen.pages.rendering.built_in_templates import built_in
from sitegen.publish.exports.results_json import to_json
from sitegen.publish.storage.manifest import program, sha256
from sitegen.review.alerts.of_site import has_full_books
from sitegen.review.releases.release import Release
from sitegen.review.releases.release_changes import NotCompared
from sitegen.review.summary import Summary


@dataclass(frozen=True, eq=False)
class Job:
    """The inputs from which one series' files are built.

    `absent` has the URL prefixes of the series that its pages mention and the site lacks.
    `is_left_behind` says that it got no new period, while the rest of its file did.
    """

    entry: Entry
    theme: Theme
    earlier: Release | NotCompared | None = None
    absent: tuple[str, ...] = ()
    is_left_behind: bool = False

    def has_full_books(self, summary: Summary) -> bool:
        """It is in neither hash, so that a sign-off refits a series only if the answer changes."""
        return has_full_books(self.entry.settings.books, self.signed(summary), self.is_left_behind)

    def signed(self, summary: Summary) -> Summary:
        return summary.signed(self.entry.signoffs) if self.entry.signoffs else summary

    @cached_property
    def numbers(self) -> str:
        """The hash of all that its numbers and figures depend on."""
        series, settings = self.entry.series, _settings_key(_Same(self.entry.settings))
        data = vars(series) | {"values": sha256(series.values.astype("<f8").tobytes())}
        return key_of(program(), data, settings, self.entry.job_inputs, self.earlier)

    @cached_property
    def pages_key(self) -> str:
        """The hash of what else its pages depend on: the theme, notes, sign-offs, absent series."""
        said = self.entry.notes, self.entry.recorded, self.entry.comments
        return key_of(theme_key(self.theme), *said, self.absent)

    @property
    def key(self) -> str:
        return key_of(self.numbers, self.pages_key)[:16]


@dataclass(frozen=True)
class JobOutput:
    """The summary and files that a series' job produces.

    `files` are named by their path within the series' folder. `draft` is the compressed content of
    results.json and the pages, before the theme and the sign-offs are applied. `final` is false if
    the job crashed or timed out, so that the next build runs it again. `pages` are made from the
    draft, unless the job has left that to its caller.
    """

    summary: Summary
    files: dict[str, bytes]
    draft: bytes
    final: bool = True
    pages: dict[str, bytes] | None = None


def absent_from(site: Collection[str], entry: Entry) -> tuple[str, ...]:
    return tuple(
        f"../{each.series.id}/" for each in entry.with_parts() if each.series.id not in site
    )


def key_of(*things: object) -> str:
    return sha256(to_json(things))


@dataclass(frozen=True)
class _Same:
    """Settings that are equal only to themselves, since Python takes 1 and true for the same."""

    settings: Settings

    def __hash__(self) -> int:
        return id(self.settings)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.settings is self.settings


@lru_cache(64)
def _settings_key(shared: _Same) -> str:
    """Most series of a large project share their settings."""
    return key_of(shared.settings)


@cache
def theme_key(theme: Theme) -> str:
    files = {name: sha256(content) for name, content in (built_in() | dict(theme.files)).items()}
    return key_of(vars(theme) | {"files": files})
