"""The LLVM instructions behind `vector_rows`, written through numba's extension interface."""

import operator
from functools import cache
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types
from numba.core import cgutils, registry

from sitegen.numerics.jit.vector_rows import WIDTH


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
    first = _code.get_item_pointer(context, builder, kind, array, index[: kind.ndim])
    return builder.bitcast(first, _VECTOR.as_pointer())


def _has_rows(array: Any, index: Any) -> bool:
    return (
        array.dtype == types.float64 and array.layout == "C" and array.ndim - len(index) in (0, 1)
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


def _shifted(_: Any, row: Any, last: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = ir.Constant(ir.VectorType(_LANE, WIDTH), list(range(1, WIDTH + 1)))
        return builder.shuffle_vector(*(_as_row(builder, value) for value in arguments), lanes)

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

_INSTRUCTIONS = {
    "load": _numba.intrinsic(_load),
    "store": _numba.intrinsic(_store),
    "unit": _numba.intrinsic(_unit),
    "at_least": _numba.intrinsic(_at_least),
    "shifted": _numba.intrinsic(_shifted),
    "total": _reduction("fadd"),
    "product": _reduction("fmul"),
}


@cache
def type_of(name: str) -> Any:
    """numba's type for an instruction. It may be compiling already, and must be told of them."""
    target: Any = registry.cpu_target
    target.typing_context.refresh()
    target.target_context.refresh()
    return target.typing_context.resolve_value_type(_INSTRUCTIONS[name])
