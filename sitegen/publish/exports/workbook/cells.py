"""Write text, periods and numbers as what they are. XlsxWriter has no types, hence Any."""

from datetime import date
from typing import Any

from sitegen.core.period import Period

# Excel has no date before 1900, and spreadsheets disagree on the first two months of that year.
_FIRST_DATE = (1900, 3)
_LAST_YEAR = 9999
_DAY_ZERO = date(1899, 12, 30).toordinal()
_MOST_CHARACTERS = 32_767


class Cells:
    """The formats of one workbook, and the ways to fill a cell."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[str, Any] = {}
        self._heading = {
            side: book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEEEEE", "align": side})
            for side in ("left", "right")
        }

    def format(self, code: str) -> Any:
        if code not in self._formats:
            side = {"align": "left"} if code.startswith("yyyy") else {}
            self._formats[code] = self._book.add_format({"num_format": code} | side)
        return self._formats[code]

    def heading(self, sheet: Any, column: int, text: str, numbers: bool = False) -> None:
        sheet.write_string(0, column, text, self._heading["right" if numbers else "left"])

    def text(self, sheet: Any, row: int, column: int, text: str) -> None:
        """Never a formula, a link or a number, whatever it looks like."""
        if len(text) > _MOST_CHARACTERS:
            text = text[: _MOST_CHARACTERS - 1] + "…"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take it for its own markup, and copy it into the XML unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        elif text:
            sheet.write_string(row, column, text)

    def period(self, sheet: Any, row: int, column: int, period: Period) -> None:
        """The period's first day, shown as 1979-08 or 1979-Q3; as text if no date can hold it."""
        if (day := day_number(period.ordinal, period.frequency)) is None:
            self.text(sheet, row, column, str(period))
        else:
            sheet.write_number(row, column, day, self.period_format(period))

    def period_format(self, period: Period) -> Any:
        return self.format(r"yyyy\-mm" if period.frequency == 12 else f'yyyy"-Q{period.season}"')


def day_number(ordinal: int, frequency: int) -> int | None:
    """A period's first day, as spreadsheets count days; None if they have no such date."""
    year, season = divmod(ordinal, frequency)
    month = season * 12 // frequency + 1
    if (year, month) < _FIRST_DATE or year > _LAST_YEAR:
        return None
    return date(year, month, 1).toordinal() - _DAY_ZERO
