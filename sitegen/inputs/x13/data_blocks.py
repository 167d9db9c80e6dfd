"""The data that a `series` or `regression` block gives, inline or in a file."""

from dataclasses import dataclass, field

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY, Period
from sitegen.core.series import Series
from sitegen.inputs.x13 import data_formats
from sitegen.inputs.x13.arguments import Argument, SpecBlock
from sitegen.inputs.x13.named_files import SourceFolder

YES_OR_NO = {"yes": True, "no": False}

_MISSING = -99999.0
_FORMS = ("free", "freecomma", "datevalue", "datevaluecomma", "x13save", "x12save", "1l", "1r")


@dataclass(frozen=True)
class _Cards:
    """The options of the 1L and 1R punched-card formats."""

    label: str
    precision: int
    yr2000: bool
    trim_zeros: bool


@dataclass
class DataLoader:
    """A reader of one spec's data, which remembers the files that it opened."""

    folder: SourceFolder
    files: list[str] = field(default_factory=list)

    def series(self, block: SpecBlock, id_: str, stem: str, file: str) -> Series:
        period, name = block.take("period"), block.take("name")
        frequency = period.choice({"12": MONTHLY, "4": QUARTERLY}) if period else MONTHLY
        label = name.text() if name else ""
        start, table = self.table(block, frequency, 1, _cards(block, label))
        code, power = block.take("missingcode"), block.take("divpower")
        values = np.where(table[:, 0] == (code.number() if code else _MISSING), np.nan, table[:, 0])
        values /= 10.0 ** (power.integer(-9, 9) if power else 0)
        whole = Series(id_, label or stem, start, values, file)
        if not len(series := whole.window(whole.start, whole.end)):
            raise block.error("has only missing values; supply some data")
        return series

    def table(
        self,
        block: SpecBlock,
        frequency: int,
        columns: int,
        cards: _Cards | None = None,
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
        self, file: Argument, form: str, frequency: int, columns: int, cards: _Cards | None
    ) -> tuple[Period | None, list[float]]:
        written = file.text()
        try:
            self.files.append(name := self.folder.locate(written))
            return _values(self.folder.text(name), form, frequency, columns, cards)
        except InputError as error:
            raise InputError(f"line {file.line}: {written}: {error}") from None


def _cards(block: SpecBlock, name: str) -> _Cards:
    precision, yr2000, trim = map(block.take, ("precision", "yr2000", "trimzero"))
    return _Cards(
        name[: data_formats.LABEL_WIDTH].strip(),
        precision.integer(0, 5) if precision else 0,
        yr2000.choice(YES_OR_NO) if yr2000 else True,
        trim.choice({**YES_OR_NO, "span": False}) if trim else True,
    )


def _form(stated: Argument | None, cards: _Cards | None) -> str:
    if stated is None:
        return "free"
    known = _FORMS if cards else _FORMS[:-2]
    if (form := stated.text().lower()) not in known:
        raise stated.error(f"this form cannot be read; save the data as one of {', '.join(known)}")
    if cards and form in ("1l", "1r") and not cards.label:
        raise stated.error('this form needs the series\' label in the file; add name = "..."')
    return form


def _values(
    text: str, form: str, frequency: int, columns: int, cards: _Cards | None
) -> tuple[Period | None, list[float]]:
    if form.endswith("comma"):
        text = text.replace(",", ".")
    if form.startswith("free"):
        return None, data_formats.free(text, columns)
    if form.startswith("datevalue"):
        return data_formats.dated(text, frequency, columns)
    if form.endswith("save") or cards is None:
        return data_formats.saved(text, frequency, columns)
    start, fields = data_formats.cards(
        text,
        frequency,
        cards.label,
        left=form == "1l",
        precision=cards.precision,
        yr2000=cards.yr2000,
    )
    padding, values = data_formats.unpadded(fields, cards.trim_zeros)
    return start + padding, values
