"""Find the folders of a site at which a link would lead a write, or a removal, somewhere else."""

import os
import stat
from pathlib import Path

from sitegen.core.system.long_paths import native


class LinkFinder:
    """It asks the system once about each folder. `site` is a resolved path."""

    def __init__(self, site: Path) -> None:
        self._site = site
        self._is_inside: dict[str, bool] = {"": True}

    def is_inside(self, folder: str) -> bool:
        if folder not in self._is_inside:
            parent, site = folder.rpartition("/")[0], self._site
            self._is_inside[folder] = (
                self.is_inside(parent) and _is_no_link(f"{site}{os.sep}{native(folder)}")
            ) or (site / folder).resolve() == site / folder
        return self._is_inside[folder]


def _is_no_link(path: str) -> bool:
    """Whether it is surely no link, nor any of the other things that Windows follows."""
    if path.endswith((".", " ")):
        return False
    try:
        found = os.lstat(path)
    except FileNotFoundError:
        return True
    except OSError:
        return False
    return stat.S_ISDIR(found.st_mode) and not getattr(found, "st_reparse_tag", 0)
