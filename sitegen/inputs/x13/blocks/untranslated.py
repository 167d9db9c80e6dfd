"""Report the arguments that were not translated, unless they change no number."""

from sitegen.inputs.config.translation import LEFT_OUT
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.language.arguments import Argument, to_number

# These govern only what the Census program prints and saves.
_OUTPUT = ("print", "save", "savelog", "title", "appendfcst", "appendbcst")
_OUTPUT_BLOCKS = ("check", "identify", "spectrum", "metadata")
_HARMLESS = {
    "series": "decimals saveprecision missingval",
    "composite": "decimals saveprecision indoutlier",
    "estimate": "maxiter maxnliter nltol outofsample",
    "pickmdl": "mode bcstlim",  # Backcasts follow maxback alone, whatever their errors.
    "outlier": "lsrun almost",
    "forecast": "probability",
    "x11": "print1stpass",
    "force": "mode indforce",
    "seats": "out tabtables printphtrf finite hpcycle hplan hptarget hprmls",
    "history": "estimates sadjlags trendlags fstep endtable transparent",
    "slidingspans": "transparent",
}
# Values that ask for what is done anyway.
_AS_DONE = {
    "transform": "adjust=none aicdiff=-2",
    "regression": "eastermeans=yes chi2test=no testalleaster=no",
    "estimate": "exact=arma parms=estimated fix=nochange",
    "outlier": "method=addone criticalalpha=0.05",
    "forecast": "exclude=0 lognormal=no",
    "automdl": (
        "ljungboxlimit=0.95 armalimit=1 reducecv=0.14286 urfinal=1.05 exactdiff=first "
        "hrinitial=no rejectfcst=no"
    ),
    "x11": (
        "type=sa excludefcst=no true7term=no sfshort=no keepholiday=no "
        "x11easter=no centerseasonal=no shrink=none"
    ),
    "x11regression": "eastermeans=yes reweight=no forcecal=no outliermethod=addone aicdiff=0",
    "force": "round=no",
    "seats": "noadmiss=yes rmod=0.5 epsphi=2 xl=0.99 statseas=no",
    "slidingspans": "fixmdl=yes additivesa=percent",
    "history": "fixmdl=no additivesa=percent",
}
_DIAGNOSTICS = {
    "slidingspans": "the sliding spans follow the spans settings, and the adjustment is unchanged",
    "history": "the revisions follow the revisions settings, and the adjustment is unchanged",
}


def report_untranslated(translation: Translation) -> None:
    """Add a notice for each untranslated argument that is not known to be harmless."""
    for name, block in translation.blocks.items():
        if name not in _OUTPUT_BLOCKS:
            for argument in block.arguments.values():
                if not _is_harmless(argument):
                    translation.unsupported(argument, _DIAGNOSTICS.get(name, LEFT_OUT))


def _is_harmless(argument: Argument) -> bool:
    if argument.name in (*_OUTPUT, *_HARMLESS.get(argument.block, "").split()):
        return True
    numbers = map(to_number, argument.words)
    words = (w if n is None else f"{n:.12g}" for w, n in zip(argument.words, numbers, strict=True))
    return f"{argument.name}={','.join(words)}" in _AS_DONE.get(argument.block, "").split()
