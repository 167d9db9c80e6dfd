"""Tell that files are as their hashes say, without reading those of a large site in every build.

Once a group of files has been hashed, its stamp is kept: a digest of the hashes with each file's
size, number and times. Writing to a file changes the time of its last change, which no program can
set back (Windows keeps only the other). A file system's clock moves in steps, so a group gets no
stamp while one of its files could still be written within the same step.

Stamps hold for one machine, and would keep a site from repeating byte for byte. So they are kept
with the compiled code. Without them, a build only takes longer.
"""

import hashlib
import marshal
import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from operator import attrgetter
from pathlib import Path

from sitegen.core.system.long_paths import native
from sitegen.numerics.jit.kernels import cache_folder
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.manifest import WORK, file_sha256, sha256

# A site with fewer groups is hashed in a moment, and leaves nothing behind.
FEWEST_GROUPS = 100
_SITES_KEPT = 20
_BYTES = 16
_FACTS = attrgetter("st_size", "st_ino", "st_mtime_ns", "st_ctime_ns")
_BY_VALUE = 2  # The last version of marshal whose bytes depend on nothing but the values.


def has_hash(path: str, digest: str) -> bool:
    """A link does not count, whatever it leads to, since a copy of the site would lack the file."""
    return not os.path.islink(path) and file_sha256(path) == digest  # noqa: PTH114


class Stamps:
    """The stamps of one site: those that its last build left, and those of this one."""

    def __init__(self, site: Path) -> None:
        self._site, self._now = site, 0
        self._name = sha256(os.fsencode(site))[:16]
        self._earlier: set[bytes] = set()
        self._found: dict[str, bytes] = {}

    def begin(self, groups: int) -> None:
        """Call it with the site locked, and again once files have been moved in."""
        if groups < FEWEST_GROUPS:
            return
        with suppress(OSError), tempfile.TemporaryFile(dir=self._site / WORK) as file:
            self._now = os.fstat(file.fileno()).st_mtime_ns
        with suppress(OSError):
            kept = self._file().read_bytes()
            self._earlier = {kept[at : at + _BYTES] for at in range(0, len(kept), _BYTES)}

    @property
    def is_on(self) -> bool:
        return self._now > 0

    def size_if_intact(self, group: str, hashes: Mapping[str, str]) -> int | None:
        """The bytes of these files, or None if one is missing or not as its hash says."""
        site = f"{self._site}{os.sep}"
        paths = [site + native(name) for name in hashes]
        try:
            facts = list(map(_FACTS, map(os.lstat, paths)))
            text = "\n".join((*hashes, *hashes.values())).encode(errors="replace")
            stamp = hashlib.sha256(text + marshal.dumps(facts, _BY_VALUE)).digest()[:_BYTES]
            if stamp not in self._earlier and any(
                not has_hash(path, digest)
                for path, digest in zip(paths, hashes.values(), strict=True)
            ):
                return None
        except OSError:
            return None
        if stamp in self._earlier or all(each[2] < self._now > each[3] for each in facts):
            self._found[group] = stamp
        return sum(each[0] for each in facts)

    def save(self) -> None:
        if not self.is_on:
            return
        with suppress(OSError):
            with atomic_write(self._file(), sync=False) as stream:
                stream.write(b"".join(self._found.values()))
            sites = sorted(self._file().parent.iterdir(), key=lambda path: path.stat().st_mtime)
            for path in sites[:-_SITES_KEPT]:
                path.unlink()

    def _file(self) -> Path:
        return cache_folder() / "stamps" / self._name
