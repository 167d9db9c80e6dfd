"""A small working project for `sitegen init`."""

from importlib.resources import files
from pathlib import Path

from sitegen.core.errors import UsageError
from sitegen.core.system.stray_files import is_stray

_FILES = ("sitegen.toml", "index.md", "shop-sales.md", "shop-sales.csv", "gas-use.csv")


def start_project(folder: Path) -> tuple[str, ...]:
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file; name a new or empty folder")
    present = sorted(p.name for p in folder.iterdir()) if folder.exists() else []
    if visible := [name for name in present if not is_stray(name)]:
        raise UsageError(f"{folder} already holds {visible[0]}; name a new or empty folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name in _FILES:
        with (folder / name).open("xb") as file:
            file.write(files(__name__).joinpath(name).read_bytes())
    return _FILES
