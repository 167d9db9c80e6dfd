"""The block x11regression{}."""

import re

from sitegen.inputs.x13.blocks.model import MODEL_BLOCKS
from sitegen.inputs.x13.blocks.translation import Translation

_EASTER = re.compile(r"easter\[([0-9]{1,2})\]")
_ELSEWHERE = "its effect is not removed; state it in regression{}"
_USER_UPSETS = (
    "after x11regression{} the Census program's automdl{} can choose another model beside user "
    "regressors, and it loses usertype=holiday; sitegen does neither"
)
_SIGMAS_REGARDLESS = (
    "calendarsigma = signif is taken as all if the first run of x11regression{} finds the months "
    "alike, as in X-13, where this looks like a fault; or set x11_regression.all_if_alike = false"
)


def translate_x11_regression(translation: Translation) -> None:
    if not (block := translation.blocks["x11regression"]):
        return
    if translation.blocks["seats"]:
        translation.unsupported(block, "beside seats{} it is left out")
        block.arguments.clear()
        return
    _variables(translation)
    _tests(translation)
    if sigma := block.take("sigma"):
        translation.set("x11_regression.sigma", sigma.number(), sigma)
    if critical := block.take("critical"):
        translation.set("x11_regression.critical_value", critical.number(), critical)
    if prior := block.take("prior"):
        translation.set("x11_regression.prior", prior.choice({"yes": True, "no": False}))
    has_model = any(translation.blocks[name] for name in MODEL_BLOCKS)
    twice = has_model or translation.values["x11_regression"]["prior"]
    if twice and translation.values["x11"]["calendar_sigma"] == "significant":
        translation.set("x11_regression.all_if_alike", True)
        translation.note(block.line, _SIGMAS_REGARDLESS)
    has_holiday = any("holiday" in kind for kind in translation.user_types)
    if has_holiday or (translation.blocks["automdl"] and translation.user_types):
        translation.note(block.line, _USER_UPSETS)


def _variables(translation: Translation) -> None:
    if (stated := translation.take("x11regression", "variables")) is None:
        return
    for word in ("".join(word.split()) for word in stated.words):
        easter = _EASTER.fullmatch(word)
        if word == "td":
            translation.set("x11_regression.trading_day", True)
        elif easter and not translation.values["x11_regression"]["easter"]:
            translation.set("x11_regression.easter", int(easter[1]), stated)
        else:
            translation.unsupported(stated, _ELSEWHERE, word)


def _tests(translation: Translation) -> None:
    if (stated := translation.take("x11regression", "aictest")) is None:
        return
    for word in stated.words:
        if word == "td":
            translation.set("x11_regression.trading_day", True)
            translation.append("x11_regression.aicc_tests", "trading_day")
        elif word == "easter" and translation.values["x11_regression"]["easter"]:
            translation.append("x11_regression.aicc_tests", "easter")
        elif word == "easter":
            translation.set("x11_regression.easter", "auto")
        else:
            translation.unsupported(stated, "the test is not made", word)
