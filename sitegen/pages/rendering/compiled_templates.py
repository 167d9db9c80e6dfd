"""Keep the built-in templates compiled, beside the kernels: compiling takes longer than a book."""

import pickle
from contextlib import suppress

import jinja2
from jinja2.bccache import Bucket, FileSystemBytecodeCache

from sitegen.core.version import code_hash
from sitegen.numerics.jit.kernels import cache_folder


class CompiledTemplates(FileSystemBytecodeCache):
    """Jinja's cache, in which a file that cannot be read or written only costs time."""

    def __init__(self) -> None:
        super().__init__(str(cache_folder()), "template-%s")

    def get_source_checksum(self, source: str) -> str:
        # Compiling runs the filters on constants, so the result depends on the program too.
        return super().get_source_checksum(f"{code_hash()} {jinja2.__version__} {source}")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)
