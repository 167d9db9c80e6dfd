"""The data, scale and pen that the figures of one book share."""

from dataclasses import dataclass
from functools import cached_property

from sitegen.core.config.calendars import Calendar
from sitegen.core.period import season_word
from sitegen.core.scale import LOG, NONE
from sitegen.core.system.memo import once_each
from sitegen.diagnostics.common.additive_components import AdditiveComponents, additive_components
from sitegen.figures.common.figure import Figure, StyledMethod, Subject
from sitegen.figures.drawing.axes import TimeAxis
from sitegen.figures.drawing.sheet import WIDTH, Sheet
from sitegen.figures.drawing.style import Pen
from sitegen.figures.drawing.text import number
from sitegen.regarima.model import Model

_parts_of = once_each(additive_components)


@dataclass(frozen=True)
class BookContext:
    """One method's decomposition of one series, ready for the figures of its book.

    Under a `calendar`, `model` is the one that estimated its effect for every method. A figure that
    can open a book is drawn `width` pixels wide.
    """

    drawn: StyledMethod
    subject: Subject
    calendar: Calendar | None = None
    model: Model | None = None
    width: int = WIDTH

    @cached_property
    def parts(self) -> AdditiveComponents:
        return _parts_of(self.drawn.decomposition)

    @cached_property
    def time(self) -> TimeAxis:
        return TimeAxis.over(self.parts.times)

    @cached_property
    def pen(self) -> Pen:
        """The method's pen without dashes, which serve only to tell methods apart."""
        return self.drawn.pen.solid()

    @cached_property
    def units(self) -> str:
        return scale_units(self.parts.power, self.subject)

    @property
    def season(self) -> str:
        return season_word(self.parts.frequency)

    def figure(self, anchor: str, title: str, caption: str, shows: str, sheet: Sheet) -> Figure:
        """A Figure whose alternative text is `shows`, followed by the series and method."""
        return Figure(anchor, title, caption, f"{shows}: {self._source}.", sheet)

    @cached_property
    def _source(self) -> str:
        parts = self.parts
        return f"{self.subject.title}, {parts.start} to {parts.end}, by {self.drawn.label}"


def data_units(subject: Subject) -> str:
    return subject.units or "units of the data"


def scale_units(power: float, subject: Subject) -> str:
    """The units of `AdditiveComponents` under this power."""
    units = data_units(subject)
    names = {LOG: "100 × log, about percent", NONE: units, 0.5: f"square root of {units}"}
    sign, exponent = "−" if power < 0 else "", number(power)
    return names.get(power, f"{sign}({units}) to the power {exponent}")
