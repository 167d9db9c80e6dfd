"""The built-in templates and assets."""

from pathlib import Path

from sitegen.core.version import PACKAGE


def template_folder() -> Path:
    """The templates' folder: inside the package in a wheel, and beside it in a checkout."""
    packaged = PACKAGE / "pages" / "templates"
    return packaged if packaged.is_dir() else PACKAGE.parent / "templates"


def built_in() -> dict[str, bytes]:
    folder = template_folder()
    paths = sorted((*folder.glob("*.html"), *folder.glob("assets/*")))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
