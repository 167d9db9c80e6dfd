"""JDemetra+'s named specifications, RSA0 to RSAfull, written out as it would save them."""

import re

from sitegen.core.errors import InputError
from sitegen.inputs.jdemetra.saved.values import SAVE_AGAIN, quoted
from sitegen.inputs.validation import Table

# The name of the model's block, for X13 and for TRAMO-SEATS.
MODELS = ("regarima", "tramo")

_MODEL = re.compile(r"(?:rsa|rg|tr)([0-5]|full)c?")
_NAME = re.compile(r"(?:(x13|ts|tramo-?seats)\W+)?(x11|rsa(?:[0-5]|full)c?)\W*")


def named_specification(name: str, algorithm: str) -> Table:
    """Read "RSA5c" or "TS[RSA3]". `algorithm` decides where both methods have the name."""
    if (match := _NAME.fullmatch(name.lower())) is None:
        raise InputError(f"its specification {quoted(name)} is not in the workspace; {SAVE_AGAIN}")
    method, short = match.groups()
    if short == "x11":
        model = {"basic": {"preprocessing": False}}
        return {"algorithm": "x13", "regarima": model, "x11": {"fcasts": 0}}
    by_name = "x13" if short.endswith("c") else "tramoseats" * short.endswith("full")
    # X13 has a c after these numbers, so without another sign they are TRAMO-SEATS's.
    if not (method := method or by_name or algorithm or "tramoseats" * (short[-1] in "245")):
        raise InputError(f"{quoted(name)} may be X13's or TRAMO-SEATS's; {SAVE_AGAIN}")
    is_tramo = method != "x13"
    return {
        "algorithm": "tramoseats" if is_tramo else "x13",
        MODELS[is_tramo]: named_model(short, is_tramo),
    }


def named_model(name: str, is_tramo: bool) -> Table:
    if (match := _MODEL.fullmatch(name.lower())) is None:
        raise InputError(f"there is no specification {quoted(name)}; {SAVE_AGAIN}")
    if (level := match[1]) == "0":
        return {}
    model: Table = {
        "transform": {"function": "Auto"},
        "outlier": {"types": ("AO", "LS", "TC")},
        "automdl": {"enabled": level not in ("1", "2")},
    }
    return model if level in ("1", "3") else model | {"regression": _calendar(level, is_tramo)}


def _calendar(level: str, is_tramo: bool) -> Table:
    days = {"option": "TD2" if level in ("2", "4") else "TD7", "leapyear": "LeapYear"}
    if not is_tramo:
        return {
            "tradingdays": days | {"test": "Remove"},
            "easter": {"type": "Easter", "test": "Add"},
        }
    test = {"mauto": "FTest"} if level == "full" else {"testtype": "Separate_T"}
    easter = {"type": "IncludeEaster" if level == "full" else "Standard", "test": True}
    return {"calendar": {"td": days | test, "easter": easter}}
