"""The data that a `series` or `regression` block gives, inline or in a file."""

from dataclasses import dataclass, field

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY, Period
from sitegen.core.series import Series
from sitegen.inputs.x13.data import data_formats, fixed_width
from sitegen.inputs.x13.data.fixed_width import CARD_LAYOUTS, CardOptions
from sitegen.inputs.x13.language.arguments import Argument, SpecBlock
from sitegen.inputs.x13.language.named_files import SourceFolder, has_moved

YES_OR_NO = {"yes": True, "no": False}

_MISSING = -99999.0
_FORMS = ("free", "freecomma", "datevalue", "datevaluecomma", "x13save", "x12save")


@dataclass
class DataLoader:
    """A reader of one spec's data, which remembers the files that it opened.

    `moved` has each file that was not where the spec says, and where it was found. `extent` is the
    first and last period of the series' data, with any missing values at their ends.
    """

    folder: SourceFolder
    files: list[str] = field(default_factory=list)
    moved: list[tuple[Argument, str]] = field(default_factory=list)
    extent: tuple[Period, Period] | None = None

    def series(self, block: SpecBlock, id_: str, stem: str, file: str) -> Series:
        period, name = block.take("period"), block.take("name")
        frequency = period.choice({"12": MONTHLY, "4": QUARTERLY}) if period else MONTHLY
        label = name.text() if name else ""
        start, table = self.table(block, frequency, 1, _cards(block, label))
        code, power = block.take("missingcode"), block.take("divpower")
        values = np.where(table[:, 0] == (code.number() if code else _MISSING), np.nan, table[:, 0])
        values /= 10.0 ** (power.integer(-9, 9) if power else 0)
        whole = Series(id_, label or stem, start, values, file)
        self.extent = whole.start, whole.end
        if not len(series := whole.window(whole.start, whole.end)):
            raise block.error("has only missing values; supply some data")
        return series

    def table(
        self,
        block: SpecBlock,
        frequency: int,
        columns: int,
        cards: CardOptions | None = None,
        usual_start: Period | None = None,
    ) -> tuple[Period, Array]:
        """The first period, and a row for each period."""
        data, file, form, stated = map(block.take, ("data", "file", "format", "start"))
        if data and not file:
            own, values = None, data_formats.listed(data.items, columns)
        elif file and not data:
            own, values = self._from_file(file, _form(form, cards), frequency, columns, cards)
        else:
            raise block.error('needs its values once; write either file = "..." or data = (...)')
        if not values or len(values) % columns:
            need = f"{columns} for each period" if columns > 1 else "some"
            raise block.error(f"has {len(values)} values; supply {need}")
        start = stated.date(stated.text(), frequency) if stated else own or usual_start
        if start is None or start.year == 0:
            raise block.error("has data without dates; add their start, such as start = 1990.1")
        if stated and own and own != start:
            raise stated.error(f"the file starts in {own}; remove start, and use span to cut data")
        return start, np.reshape(values, (-1, columns))

    def _from_file(
        self, file: Argument, form: str, frequency: int, columns: int, cards: CardOptions | None
    ) -> tuple[Period | None, list[float]]:
        written = file.text()
        try:
            return _values(self.text_of(file), form, frequency, columns, cards)
        except InputError as error:
            raise InputError(f"line {file.line}: {written}: {error}") from None

    def text_of(self, file: Argument) -> str:
        self.files.append(name := self.folder.locate(file.text()))
        if has_moved(file.text(), name):
            self.moved.append((file, name))
        return self.folder.text(name)


def _cards(block: SpecBlock, name: str) -> CardOptions:
    precision, yr2000, trim = map(block.take, ("precision", "yr2000", "trimzero"))
    return CardOptions(
        name,
        precision.integer(0, 5) if precision else 0,
        yr2000.choice(YES_OR_NO) if yr2000 else True,
        trim.choice({**YES_OR_NO, "span": False}) if trim else True,
    )


def _form(stated: Argument | None, cards: CardOptions | None) -> str:
    if stated is None:
        return "free"
    known = (*_FORMS, *CARD_LAYOUTS) if cards else _FORMS
    if (form := stated.text().lower()) not in known and not form.startswith("("):
        raise stated.error(
            f"this form cannot be read; save the data as one of {', '.join(known)}, or give a "
            "Fortran format in brackets"
        )
    if cards and form in CARD_LAYOUTS and not cards.label:
        raise stated.error('this form needs the series\' label in the file; add name = "..."')
    return form


def _values(
    text: str, form: str, frequency: int, columns: int, cards: CardOptions | None
) -> tuple[Period | None, list[float]]:
    if form.endswith("comma"):
        text = text.replace(",", ".")
    if form.startswith("free"):
        return None, data_formats.free(text, columns)
    if form.startswith("datevalue"):
        return data_formats.dated(text, frequency, columns)
    if form.endswith("save"):
        return data_formats.saved(text, frequency, columns)
    cards = cards or CardOptions()
    if form in CARD_LAYOUTS:
        start, fields = fixed_width.cards(text, frequency, CARD_LAYOUTS[form], cards)
        padding, values = fixed_width.unpadded(fields, cards.trim_zeros)
        return start + padding, values
    fields = fixed_width.fortran(text, form, columns)
    # As in the Census program, start is the date of the first value after any zeros that are cut.
    padding, values = fixed_width.unpadded(fields, cards.trim_zeros, columns)
    if padding and not cards.trim_zeros:
        raise InputError(f"line {fields[0].line}: the first field is blank; write a number there")
    return None, values
