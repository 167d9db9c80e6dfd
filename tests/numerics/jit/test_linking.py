"""Kernels that call kernels."""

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
