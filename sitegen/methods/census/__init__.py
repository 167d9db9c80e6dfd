"""Census Methods I and II, and regression adjustment: Shiskin and Eisenpress (1958)."""

from sitegen.methods.census.extras import (
    CensusOptions,
    ConstantFactors,
    SeasonalFilter,
    SeasonalFits,
    SiRatios,
)
from sitegen.methods.census.method_one import METHOD as METHOD_ONE
from sitegen.methods.census.method_two import METHOD as METHOD_TWO
from sitegen.methods.census.regression import METHOD as REGRESSION

__all__ = [
    "METHOD_ONE",
    "METHOD_TWO",
    "REGRESSION",
    "CensusOptions",
    "ConstantFactors",
    "SeasonalFilter",
    "SeasonalFits",
    "SiRatios",
]
