"""Find the type of `a + b` or `a[i]` once for each kind of operand.

numba tries all its rules at each place, several times over, which takes a tenth of the time.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_NAMES = "add sub mul truediv floordiv mod neg iadd isub imul itruediv lt le eq ne ge gt"
_OPERATORS = (*(getattr(operator, n) for n in f"{_NAMES} getitem setitem".split()), len, bool)


@contextmanager
def remembered(context: Any) -> Iterator[None]:
    """Use it within numba's lock, so that no code of the user's is compiled meanwhile.

    Nothing is kept afterwards, since numba makes an operator's type anew when it gains a rule.
    """
    kinds = {each: context.resolve_value_type(each) for each in _OPERATORS}
    for function, kind in kinds.items():
        kind.get_call_type = _remembering(function, kind)
    try:
        yield
    finally:
        for kind in kinds.values():
            vars(kind).pop("get_call_type", None)


def _remembering(function: object, kind: Any) -> Callable[[Any, Any, Any], Any]:
    find, signatures = kind.get_call_type, dict[object, Any]()

    def signature(context: Any, operands: Any, named: Any) -> Any:
        if (found := signatures.get(key := tuple(operands))) is None:
            found = find(context, operands, named)
            # What numba has written in Python is compiled with the options of each caller.
            if found is not None and kind.get_impl_key(found) is function:
                signatures[key] = found
        return found

    return signature
