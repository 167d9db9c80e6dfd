"""The four structural methods, as the registry lists them."""

from functools import partial

from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.structural.options import StructuralOptions
from sitegen.methods.structural.parameters import Form


def _fit(form: Form, task: Task) -> Estimate:
    from sitegen.methods.structural.method import fit  # It loads numba.

    return fit(form, task)


def _method(form: Form, title: str, seasonal: str) -> Method:
    summary = (
        f"A structural model with a local linear trend and {seasonal}. Every period has a "
        "probability of being an outlier or a level shift, so none has to be declared one."
    )
    return Method(form, title, summary, partial(_fit, form), (StructuralOptions,))


TRIG_6 = _method("trig-6", "Trig-6", "a seasonal whose harmonics each change at their own pace")
TRIG_1 = _method("trig-1", "Trig-1", "a seasonal whose harmonics all change at one pace")
BSM = _method("bsm", "BSM", "a seasonal whose sum over any year is white noise")
BSM_CONS = _method("bsm-cons", "BSM-cons", "the BSM's seasonal, in proportions that mimic X-11")
