"""Collect the settings translated from a specification, and notices of what is not honoured."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.config.translation import LEFT_OUT, TranslatedSettings
from sitegen.inputs.jdemetra.saved.contents import Workspace
from sitegen.inputs.jdemetra.saved.specification import SavedSpecification
from sitegen.inputs.jdemetra.saved.values import SavedParameter, quoted
from sitegen.inputs.validation import Table

# The most forecasts or backcasts that a setting may ask for.
MARGIN = 120


class RegressorColumns:
    """The regressors of one file's series. Those with one name and other values get other ids."""

    def __init__(self) -> None:
        self._by_name: dict[str, list[Series]] = {}

    def add(self, column: Series) -> str:
        alike = self._by_name.setdefault(column.name, [])
        for each in alike:
            if each.start == column.start and np.array_equal(each.values, column.values, True):
                return each.id
        alike.append(replace(column, id=column.name + f" #{len(alike) + 1}" * bool(alike)))
        return alike[-1].id

    @property
    def all(self) -> list[Series]:
        return [column for alike in self._by_name.values() for column in alike]


@dataclass(kw_only=True)
class SpecificationTranslation(TranslatedSettings):
    """A specification's translation in progress. With `holds_saved`, its estimates are fixed."""

    spec: SavedSpecification
    series: Series
    workspace: Workspace
    columns: RegressorColumns
    holds_saved: bool = False
    notices: list[str] = field(default_factory=list)

    def unsupported(self, key: str, value: object, instead: str = LEFT_OUT) -> None:
        is_plain = not isinstance(value, Element | SavedParameter)
        self.notices.append(f"{key}{f' = {quoted(value)}' * is_plain} is not supported; {instead}")

    def within(self, *keys: str) -> Series:
        """The series within the spans that these settings give it so far."""
        part = self.series
        for key in keys:
            first, last = (Period.parse(end) if end else None for end in self.values[key])
            part = part.within((first, last), key)
        return part

    def held(self, parameters: Sequence[SavedParameter]) -> tuple[float | str, ...]:
        """Coefficients as the setting `fixed` lists them; nothing if all are estimated."""
        held = [p.value if p.fixed or self.holds_saved else None for p in parameters]
        if all(value is None for value in held):
            return ()
        return tuple("free" if value is None else value for value in held)

    def coefficients(self, key: str, *names: str) -> tuple[float | str, ...]:
        """An effect's held values. Version 3 saves them under `key`, and version 2 by its name."""
        found = self.spec.parameters(key)
        for block in ("coefficients", "fixedcoefficients"):
            for name in names:
                key = f"regression.{block}.{name}"
                found = self.spec.parameters(key, block != "coefficients") or found
        return self.held(found)

    def timeline(self) -> Series:
        """Zeros from the earliest backcast to the latest forecast, for a regressor to fill."""
        own = self.series
        return replace(own, start=own.start + -MARGIN, values=np.zeros(len(own) + 2 * MARGIN))

    def add_regressor(
        self, name: str, start: Period, values: Array, component: str, held: Sequence[float | str]
    ) -> None:
        """JDemetra+ takes a regressor as it is, so it is not centred."""
        column = self.columns.add(Series("", name, start, values, self.series.file))
        table: Table = {"file": self.series.file, "column": column, "component": component}
        fixed = {"coefficient": held[0]} if held and held[0] != "free" else {}
        self.append("regressors", table | {"centre": False} | fixed)
