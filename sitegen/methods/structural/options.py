"""The settings of the structural models."""

from typing import Annotated, ClassVar

from pydantic import Field, field_validator

from sitegen.core.config.settings import Options
from sitegen.methods.structural.parameters import Ramps

HIGHEST_PRIOR = 0.2
_MORE_FOR_PATCHES = 3
_MORE_FOR_RAMPS = 5

Variance = Annotated[float, Field(ge=0)]


class StructuralOptions(Options):
    """The settings of the structural models."""

    section: ClassVar[str] = "structural"

    mixture: bool = Field(True, description="true, or false for a Gaussian model without outliers")
    ramps: Ramps = Field(
        False,
        description='"separate" to look for changes of slope, true to allow them only at level '
        "shifts, or false",
    )
    patches: bool = Field(False, description="true to expect outliers in runs, or false")
    prior_floor: float = Field(
        0.01, ge=1e-6, le=0.1, description="a probability from 0.000001 to 0.1, such as 0.01"
    )
    components: int = Field(7, ge=2, le=32, description="a whole number from 2 to 32")
    variances: tuple[Variance, ...] = Field(
        (),
        description="the variances of the irregular (above 0), level, slope and seasonal, such as "
        "[1e-4, 2e-5, 0, 1e-6]; for trig-6 there may be a seasonal one for each harmonic",
    )

    @property
    def kept(self) -> int:
        """The components that a filter keeps. Patches and ramps need some of their own."""
        more = _MORE_FOR_PATCHES * self.patches + _MORE_FOR_RAMPS * (self.ramps == "separate")
        return self.components + more

    @field_validator("variances")
    @classmethod
    def _complete(cls, value: tuple[float, ...]) -> tuple[float, ...]:
        if len(value) not in (0, 4, 5, 9):
            raise ValueError(f"the list has {len(value)} variances, not 4, 5 or 9")
        if value and value[0] == 0:
            raise ValueError("the irregular's variance is 0")
        return value
