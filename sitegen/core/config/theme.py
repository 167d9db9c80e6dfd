"""How an office wants its site to look."""

from dataclasses import dataclass

Files = tuple[tuple[str, bytes], ...]


@dataclass(frozen=True)
class Theme:
    """`logo` is a path among the `files`, which lie over the built-in templates and assets."""

    title: str
    accent: str = ""
    logo: str = ""
    files: Files = ()
