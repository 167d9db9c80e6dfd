"""Compile a kernel's parts only as far as their callers need, which halves the time to compile.

numba optimises every function and makes machine code for it, and does both again within each
function that calls it, however deep. Here a part stays LLVM's text, and only an entry from Python
is finished. That overrides private methods of numba. Where it lacks them, they are never called,
and compiling only takes longer.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import numba
from numba.core import caching, compiler, types
from numba.core.registry import CPUDispatcher
from numba.core.runtime.nrt import rtsys

from sitegen.core.system.garbage import uncollected
from sitegen.numerics.jit import operator_types
from sitegen.numerics.jit.libraries import EntryLibrary, PartLibrary

_numba: Any = numba
_runtime: Any = rtsys
_Cache: Any = caching.FunctionCache
_Compiler: Any = compiler.Compiler
_Dispatcher: Any = CPUDispatcher

# Passes for what a kernel must do without: closures, comprehensions, `with`, `literal_unroll`, and
# the fusing of whole-array expressions.
_NEEDLESS = (
    *("WithLifting", "InlineClosureLikes", "MakeFunctionToJitFunction", "InlineInlinables"),
    *("FindLiterallyCalls", "LiteralUnroll", "LiteralPropagationSubPipelinePass"),
    "NopythonRewrites",
)


def _with_room(work: Callable[[Any], Any], argument: Any) -> Any:
    """Call it from a huge frame, in whose block of memory all the frames below have room.

    CPython 3.11 otherwise gets and frees a block whenever the calls pass a certain depth, which in
    numba's recursion takes a tenth of the time.
    """
    return work(argument)


_with_room.__code__ = _with_room.__code__.replace(co_stacksize=2**16)


class _PartCompiler(_Compiler):  # type: ignore[misc]
    """numba's pipeline, without the passes that no kernel needs."""

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for each in pipelines:
            each.passes = [own for own in each.passes if own[0].__name__ not in _NEEDLESS]
            each.finalize()
        return pipelines


class _EntryCompiler(_PartCompiler):
    """numba's pipeline, in which all that is called is a part, numba's own functions included."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        generator = self.state.targetctx.codegen()
        self.state.library = EntryLibrary(generator, function.__qualname__)
        self.state.library.enable_object_caching()
        generator._library_class = PartLibrary  # numba's lock keeps other threads out.
        try:
            with uncollected(), operator_types.remembered(self.state.typingctx):
                return _with_room(super().compile_extra, function)
        finally:
            del generator._library_class


class _Part(_Dispatcher):  # type: ignore[misc]
    """A function that is compiled once for all integers, and not again for each constant."""

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        plain: Any = types.unliteral
        return super().get_call_template(
            tuple(map(plain, arguments)), {name: plain(kind) for name, kind in named.items()}
        )


class _QuickCache(_Cache):  # type: ignore[misc]
    """A cache that loads machine code without importing all that numba needs to compile."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not hasattr(super(), "_load_overload"):
            return super().load_overload(signature, context)
        _runtime.initialize(context)
        with suppress(OSError):
            return self._load_overload(signature, context)
        return None


def part(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """The function, for compiled code to call."""
    inner = {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _Part(function, targetoptions=options | inner, pipeline_class=_PartCompiler)


def uncounted() -> dict[str, bool]:
    """numba's private option against reference counts. Without it, results are the same."""
    try:
        options = import_module("numba.core.cpu").CPUTargetOptions
    except (ImportError, AttributeError):
        return {}
    return {"_nrt": False} if hasattr(options, "_nrt") else {}


def entry(called: Any, cached: bool) -> Any:
    """A function that Python can call, and that hands its arguments on to a part."""
    function = called.py_func
    name, names = f"call_{function.__name__}", ", ".join(inspect.signature(function).parameters)
    scope = {"__name__": function.__module__, "called": called}
    source = f"def {name}({names}): return called({names})"
    exec(compile(source, inspect.getfile(function), "exec"), scope)
    scope[name].__defaults__ = function.__defaults__
    made = _numba.njit(scope[name], no_cfunc_wrapper=True, pipeline_class=_EntryCompiler)
    if cached:
        made.enable_caching()
        made._cache = _QuickCache(scope[name])
    return made
