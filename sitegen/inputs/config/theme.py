"""The [site] table, and the files that it names."""

from collections.abc import Iterator
from pathlib import Path

from pydantic import Field

from sitegen.core.config.fields import StrictRecord
from sitegen.core.config.theme import Theme
from sitegen.core.errors import InputError, Problem
from sitegen.core.system.stray_files import is_stray
from sitegen.inputs.characters import on_disk
from sitegen.inputs.formats.decoding import read_bytes

_IMAGES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp")


class SiteSettings(StrictRecord):
    """The settings of the whole site."""

    title: str = Field("Seasonal adjustment review", description="text in quotes")
    accent: str = Field(
        "", pattern="^(#[0-9a-fA-F]{6})?$", description='a colour, such as "#1f4e79"'
    )
    logo: str = Field("", description='an image in the source folder, such as "logo.svg"')
    templates: str = Field("", description='a folder in the source folder, such as "templates"')
    contact: str = Field(
        "",
        pattern=r"^([\w.+'&=%-]+@[\w.-]+)?$",
        description='one mail address, such as "desk@example.org"',
    )
    url: str = Field(
        "",
        pattern=r'^(https?://[^\s/?#@"<>\\]+(/[^\s?#"<>\\]*)?)?$',
        description='the address of the site\'s folder, such as "https://example.org/retail/"',
    )
    preview_headline: bool = Field(False, description="true or false")


def theme_of(site: SiteSettings, folder: Path, faults: list[Problem], config: str) -> Theme:
    files: dict[str, bytes] = {}
    logo = f"assets/logo{Path(site.logo).suffix.lower()}" if site.logo else ""
    for key, name in (("templates", site.templates), ("logo", site.logo)):
        try:
            if name and key == "logo":
                files[logo] = _image(_inside(folder, name))
            elif name:
                files |= _templates(_inside(folder, name))
        except InputError as error:
            faults.append(Problem(config, f"[site] {key}: {name}: {error}"))
    return Theme(
        site.title,
        site.accent.lower(),
        logo,
        tuple(sorted(files.items())),
        url=site.url and site.url.removesuffix("/index.html").rstrip("/") + "/",
        preview_headline=site.preview_headline,
        contact=site.contact,
    )


def _inside(folder: Path, name: str) -> Path:
    if Path(name).anchor or ".." in Path(name).parts:
        raise InputError("it lies outside the source folder; move it inside")
    return on_disk(folder, name)


def _image(path: Path) -> bytes:
    if path.suffix.lower() not in _IMAGES:
        raise InputError(f"this is no image; name a file that ends in one of {', '.join(_IMAGES)}")
    return read_bytes(path)


def _templates(folder: Path) -> Iterator[tuple[str, bytes]]:
    if not folder.is_dir():
        raise InputError("there is no such folder; make it, or remove the setting")
    for path in (*folder.glob("*.html"), *folder.glob("assets/*")):
        if path.is_file() and not is_stray(path.name):
            yield path.relative_to(folder).as_posix(), read_bytes(path)
