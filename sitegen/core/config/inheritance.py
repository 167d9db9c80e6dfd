"""What a release takes over from the one before it."""

from collections.abc import Mapping
from typing import Self

from pydantic import Field, model_validator

from sitegen.core.config.fields import StrictRecord
from sitegen.core.config.frozen import (
    FrozenSeries,
    WrittenEvent,
    WrittenPeriod,
    data_text,
    data_values,
)
from sitegen.core.events import Event
from sitegen.core.series import Series

_SHARED = ""


class Inheritance(StrictRecord):
    """The outliers that the earlier release found, and the `figures` that it released.

    `outliers` are by the name of a variant that has its own model, and else under "".
    """

    outliers: Mapping[str, tuple[WrittenEvent, ...]] = Field({}, description="lists of outliers")
    start: WrittenPeriod | None = Field(None, description='a period, such as "1979-11"')
    figures: str = Field("", description="the values from start on")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.start is None) != (not len(data_values(self.figures))):
            raise ValueError("start and figures go together")
        return self

    @classmethod
    def of(cls, record: FrozenSeries | None, released: Series | None) -> "Inheritance":
        """From a release's resolved choices, and its figures if a horizon needs them."""
        models = {_SHARED: record.model} if record else {}
        models |= {k: v.model for k, v in (record.methods if record else {}).items() if v.model}
        outliers = {name: model.outliers for name, model in models.items()}
        if released is None:
            return cls(outliers=outliers)
        figures = data_text(released.start, released.values)
        return cls(outliers=outliers, start=released.start, figures=figures)

    @property
    def released(self) -> Series | None:
        return Series("", "", self.start, data_values(self.figures)) if self.start else None

    def outliers_of(self, method: str, frequency: int) -> tuple[Event, ...]:
        events = self.outliers.get(method, self.outliers.get(_SHARED, ()))
        return tuple(sorted({e for e in events if e.first.frequency == frequency}))
