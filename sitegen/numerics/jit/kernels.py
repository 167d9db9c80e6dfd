"""Compile numerical kernels with numba, and choose where the compiled code is cached."""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, update_wrapper
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

from sitegen.core.system.long_paths import extended
from sitegen.core.version import PACKAGE

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

CACHE_VARIABLE = "SITEGEN_CACHE"
_lock = threading.Lock()


def kernel(function: FunctionT) -> FunctionT:
    """Compile on first use and keep the result on disk. Division by zero follows numpy."""
    return cast(FunctionT, _Kernel(function, fastmath=False))


def vector_kernel(function: FunctionT) -> FunctionT:
    """A kernel whose sums may be reordered and fused, so that they run in vector registers."""
    return cast(FunctionT, _Kernel(function, fastmath={"reassoc", "contract"}))


def step(function: FunctionT) -> FunctionT:
    """A part of a kernel that allocates nothing, and is merged into its caller.

    It needs no entry from Python and no reference counts, which for records of many arrays
    would take half of the time to compile, and much of the time to run.
    """
    return cast(FunctionT, _Step(function, fastmath={"reassoc", "contract"}, forceinline=True))


def instruction(name: str) -> Any:
    """One of `row_instructions`, which is imported only to compile."""
    return _Instruction(name)


@dataclass(frozen=True)
class _Instruction:
    """An operation on rows, by its name."""

    name: str

    @property
    def numba_type(self) -> Any:
        from sitegen.numerics.jit.row_instructions import type_of

        return type_of(self.name)


class _Kernel:
    """A function compiled on its first call, so that an up-to-date build never imports numba."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options

    def __call__(self, *arguments: object, **named: object) -> Any:
        return self._dispatcher(*arguments, **named)

    @cached_property
    def _part(self) -> Any:
        from sitegen.numerics.jit.linking import part

        return part(self._function, {"error_model": "numpy", **self._options})

    @cached_property
    def _dispatcher(self) -> Any:
        from sitegen.numerics.jit.linking import entry

        numba = _numba()
        if not hasattr(numba.config, "CACHE_DIR"):
            return entry(self._part, cached=False)  # numba's own cache could hold stale code.
        with _lock:
            # numba notices a change in a kernel's own file, and not in those that it calls.
            usual, numba.config.CACHE_DIR = (
                numba.config.CACHE_DIR,
                str(cache_folder() / _sources_key()),
            )
            try:
                return entry(self._part, cached=True)
            finally:
                numba.config.CACHE_DIR = usual


class _Step(_Kernel):
    """A kernel without reference counts."""

    @cached_property
    def _part(self) -> Any:
        from sitegen.numerics.jit.linking import part, uncounted

        return part(self._function, {"error_model": "numpy", **self._options, **uncounted()})


@cache
def _numba() -> Any:
    """numba, told what a kernel is when another one calls it."""
    import numba
    from numba.extending import typeof_impl

    module: Any = numba
    typeof_impl.register(_Instruction)(lambda called, _: called.numba_type)
    typeof_impl.register(_Kernel)(lambda called, _: module.typeof(called._part))
    return module


@cache
def _sources() -> list[Path]:
    files = sorted(p for layer in ("numerics", "regarima") for p in (PACKAGE / layer).rglob("*.py"))
    return [
        p for p in files if re.search(rb"@(\w*kernel|step)|import numba|from numba", p.read_bytes())
    ]


@cache
def _sources_key() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _sources())).hexdigest()[:16]


def precompiled_marker(group: str) -> Path:
    """The file that marks a group of kernels as precompiled."""
    return cache_folder() / _sources_key() / f"{_machine_key()}-{group}.warm"


@cache
def _machine_key() -> str:
    """It changes whenever numba would compile again."""
    from llvmlite import binding  # type: ignore[import-untyped]

    stamps = [(str(path), path.stat().st_mtime) for path in _sources()]
    machine = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    facts = repr((stamps, machine, sys.version, version("numba"))).encode()
    return hashlib.sha256(facts).hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """The first writable cache folder, or else a temporary one that ends with this process."""
    for folder in map(extended, _candidates()):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    folder = extended(Path(tempfile.mkdtemp(prefix="sitegen-")))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _candidates() -> Iterator[Path]:
    if stated := os.environ.get(CACHE_VARIABLE):
        yield Path(stated)
    if stated := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(stated, "sitegen")
    # numba adds some 150 characters. Windows' own tools could not remove so deep an install.
    if sys.platform != "win32":
        yield PACKAGE / "__pycache__" / "kernels"
    with suppress(RuntimeError):  # There may be no home folder.
        if (folder := platformdirs.user_cache_path("sitegen", appauthor=False)).is_absolute():
            yield folder
