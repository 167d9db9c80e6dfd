"""Rows of 16 numbers as single values in compiled code, which keeps them in vector registers.

A state has 14 elements at most, and a loop so short is not vectorized. So the arrays of the
Gaussian sums are padded with zeros along their last axis, and kernels work a row at a time. Rows
add, subtract and multiply, with each other or with a float, and can be indexed. LLVM maps them to
whatever registers the processor has. The operations exist only in compiled code.
"""

import math
import operator
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types
from numba.core import cgutils

from sitegen.core.arrays import Array

WIDTH = 16
_CACHE_LINE = 64

Row = Array
Index = tuple[int, ...]
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def zero_rows(*shape: int) -> Array:
    """An array of [*shape, WIDTH] in which no row straddles more cache lines than it must."""
    size = math.prod(shape) * WIDTH
    block = np.zeros(size + _CACHE_LINE // 8)
    skip = -block.ctypes.data % _CACHE_LINE // 8
    return block[skip : skip + size].reshape(*shape, WIDTH)


def step(function: FunctionT) -> FunctionT:
    """A part of a kernel that allocates nothing, and is merged into its caller.

    It needs no entry from Python and no reference counts, which for records of many arrays
    would take half of the time to compile, and much of the time to run.
    """
    compiler = _numba.register_jitable(
        error_model="numpy",
        fastmath={"reassoc", "contract"},
        forceinline=True,
        no_cfunc_wrapper=True,
        **uncounted(),
    )
    return cast(FunctionT, compiler(function))


def uncounted() -> dict[str, bool]:
    """numba's private option against reference counts. Without it, results are the same."""
    try:
        options = import_module("numba.core.cpu").CPUTargetOptions
    except (ImportError, AttributeError):
        return {}
    return {"_nrt": False} if hasattr(options, "_nrt") else {}


class _RowType(types.Type):
    """The numba type of a row of WIDTH floats."""


_numba: Any = extending
_code: Any = cgutils
_ROW = _RowType("row")
_LANE = ir.IntType(32)
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_numba.register_model(_RowType)(
    lambda manager, kind: _numba.models.PrimitiveModel(manager, kind, _VECTOR)
)


def _lanes(builder: Any, row: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(row, row, ir.Constant(ir.VectorType(_LANE, len(lanes)), lanes))


def _as_row(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    return _lanes(builder, builder.insert_element(_VECTOR(None), value, _LANE(0)), [0] * WIDTH)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, arguments[0])
    index = [*_code.unpack_tuple(builder, arguments[1]), context.get_constant(types.intp, 0)]
    first = _code.get_item_pointer(context, builder, kind, array, index)
    return builder.bitcast(first, _VECTOR.as_pointer())


def _has_rows(array: Any, index: Any) -> bool:
    return bool(
        array.dtype == types.float64 and array.layout == "C" and array.ndim == len(index) + 1
    )


def _load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return (_ROW(array, index), emit) if _has_rows(array, index) else None


def _store(_: Any, array: Any, index: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = _address(context, builder, signature, arguments)
        builder.store(_as_row(builder, arguments[2]), target, align=8)
        return context.get_dummy_value()

    return (types.none(array, index, row), emit) if _has_rows(array, index) else None


def _unit(_: Any, lane: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.insert_element(_VECTOR(None), ir.DoubleType()(1), arguments[0])

    return _ROW(types.intp), emit


def _at_least(_: Any, row: Any, least: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, floor = (_as_row(builder, argument) for argument in arguments)
        return builder.select(builder.fcmp_ordered(">", values, floor), values, floor)

    return _ROW(_ROW, types.float64), emit


def _reduction(instruction: str) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = arguments[0]
        while (half := row.type.count // 2) > 0:
            low, high = (_lanes(builder, row, list(range(at, at + half))) for at in (0, half))
            row = getattr(builder, instruction)(low, high)
        return builder.extract_element(row, _LANE(0))

    return _numba.intrinsic(lambda _, row: (types.float64(_ROW), emit))


def _arithmetic(operation: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*(_as_row(builder, value) for value in arguments))

    pairs = (_ROW, _ROW), (types.float64, _ROW), (_ROW, types.float64)
    _numba.type_callable(operation)(lambda _: lambda a, b: _ROW if (a, b) in pairs else None)
    for pair in pairs:
        _numba.lower_builtin(operation, *pair)(emit)


for _name in ("add", "sub", "mul"):
    _arithmetic(getattr(operator, _name), f"f{_name}")
    _arithmetic(getattr(operator, f"i{_name}"), f"f{_name}")

_numba.type_callable(operator.getitem)(
    lambda _: lambda row, lane: types.float64(_ROW, types.intp) if row == _ROW else None
)
_numba.lower_builtin(operator.getitem, _ROW, types.intp)(
    lambda context, builder, signature, arguments: builder.extract_element(*arguments)
)

# Neither checks its index, nor that the array's last axis has WIDTH elements.
load: Callable[[Array, Index], Row] = _numba.intrinsic(_load)
store: Callable[[Array, Index, Row | float], None] = _numba.intrinsic(_store)
unit: Callable[[int], Row] = _numba.intrinsic(_unit)
at_least: Callable[[Row, float], Row] = _numba.intrinsic(_at_least)
total: Callable[[Row], float] = _reduction("fadd")
product: Callable[[Row], float] = _reduction("fmul")
