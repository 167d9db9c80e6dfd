"""How an adjusted series is made to meet annual totals."""

from typing import Annotated, Literal

from pydantic import Field

from sitegen.core.config.fields import StrictRecord


class ForcingMethod(StrictRecord):
    """The parameters of Cholette and Dagum's benchmarking. The defaults give Denton's method."""

    rho: float = Field(1.0, ge=0, le=1, description="a number from 0 to 1; 1 is Denton's method")
    power: Literal["auto"] | Annotated[float, Field(ge=-3, le=3)] = Field(
        "auto", description='"auto", or X-13\'s lambda from -3 to 3: 0 for amounts, 1 for ratios'
    )
    window: Literal["all"] | Annotated[int, Field(ge=1, le=99)] = Field(
        "all", description='"all", or a number of years; X-13\'s type = denton has 5'
    )
    start: int = Field(1, ge=1, le=12, description="the year's first month or quarter, from 1")
    forecasts: bool = Field(False, description="true or false")
