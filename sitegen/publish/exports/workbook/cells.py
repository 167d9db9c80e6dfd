"""Write text, periods and numbers as what they are. XlsxWriter has no types, hence Any."""

from datetime import datetime
from typing import Any

from sitegen.core.period import Period

# Excel has no date before 1900, and spreadsheets disagree on the first two months of that year.
_FIRST_DATE = (1900, 3)
_LAST_YEAR = 9999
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
        month = (period.season - 1) * 12 // period.frequency + 1
        if (period.year, month) < _FIRST_DATE or period.year > _LAST_YEAR:
            self.text(sheet, row, column, str(period))
            return
        code = r"yyyy\-mm" if period.frequency == 12 else f'yyyy"-Q{period.season}"'
        sheet.write_datetime(row, column, datetime(period.year, month, 1), self.format(code))
