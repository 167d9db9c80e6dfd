"""Kernels that call kernels."""

import numba
import numpy as np

from sitegen.numerics.jit import linking


def scaled(values, factor):
    out = np.zeros(len(values))
    for i in range(len(values)):
        out[i] = values[i] * factor
    return out


inner = linking.part(scaled, {})


def combined(values, shift=1.0):
    return inner(values, 2)[0] + inner(values, 3)[1] + shift


def test_a_part_is_compiled_once_for_all_constants_and_gets_no_machine_code_of_its_own():
    outer = linking.entry(linking.part(combined, {}), cached=False)
    assert outer(np.array([1.0, 10.0])) == 33
    (compiled,) = inner.overloads.values()
    assert compiled.fndesc.mangled_name not in compiled.library.get_asm_str()
    assert linking.entry(inner, cached=False)(np.ones(1), factor=5).tolist() == [5]


def halved(values, by):
    return values[0] // by + values[1] / by + len(values[1:])


def test_remembered_types_tell_operands_apart_and_leave_numba_as_it_was():
    made = linking.entry(linking.part(halved, {}), cached=False)
    for values in (np.array([7, 3]), np.array([7.5, 3.0])):
        for by in (2, 0.5):
            assert made(values, by) == numba.njit(halved)(values, by)
    assert "get_call_type" not in vars(made.typingctx.resolve_value_type(len))
