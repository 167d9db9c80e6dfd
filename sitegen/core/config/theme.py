"""The appearance of a site."""

from dataclasses import dataclass

Files = tuple[tuple[str, bytes], ...]


@dataclass(frozen=True)
class Theme:
    """A site's title, accent colour, logo and custom templates.

    `files` override the built-in templates and assets. `logo` is a path among them.
    `contact` is the mail address for readers' replies.
    `url` is the site's address with a last slash, or empty.
    """

    title: str
    accent: str = ""
    logo: str = ""
    files: Files = ()
    contact: str = ""
    url: str = ""
    preview_headline: bool = False
