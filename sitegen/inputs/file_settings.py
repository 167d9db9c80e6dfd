"""The settings that say how to read a data file, overriding what would be guessed."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from sitegen.core.config.settings import StrictRecord
from sitegen.core.period import Period
from sitegen.core.system.quoting import shell_word

_Place = Annotated[int, Field(ge=1)]
Choice = str | _Place | tuple[str | _Place, ...]
_COLUMNS = "a heading in quotes, a column's number from 1, or a list of them"
_SEPARATORS = {"tab": "\t", "\\t": "\t", "spaces": " ", "space": " "}


class FileSettings(StrictRecord):
    """The keys of a [files.*] table. None leaves the choice to the reader."""

    member: str | None = Field(default=None, description="the name of a file in the zip, or a glob")
    sheet: Choice | None = Field(
        default=None, description="a sheet's name in quotes, its number from 1, or a list of them"
    )
    encoding: str | None = Field(
        default=None, description='a code page, such as "cp1251" or "shift_jis"'
    )
    separator: str | None = Field(default=None, description='one character, "tab" or "spaces"')
    layout: Literal["columns", "long", "across", "grid"] | None = Field(
        default=None, description='"columns", "long", "across" or "grid"'
    )
    header_row: Annotated[int, Field(ge=0)] | tuple[_Place, ...] | None = Field(
        default=None, description="the headings' line number, a list of them, or 0 for none"
    )
    last_row: _Place | None = Field(default=None, description="the number of the table's last line")
    period_column: Choice | None = Field(
        default=None, description="a heading, a column's number, or a list of two: year and month"
    )
    columns: Choice | None = Field(default=None, description=_COLUMNS)
    keys: Choice | None = Field(default=None, description=_COLUMNS)
    id_column: str | _Place | None = Field(
        default=None, description="the heading of a column of codes in quotes, or its number from 1"
    )
    frequency: Literal["monthly", "quarterly"] | None = Field(
        default=None, description='"monthly" or "quarterly"'
    )
    start: str | None = Field(default=None, description='a period, such as "1979-08" or "1979-Q3"')
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description='"dmy", "mdy" or "ymd"'
    )
    decimal: Literal[".", ","] | None = Field(default=None, description='"." or ","')
    missing: str | float | tuple[str | float, ...] | None = Field(
        default=None, description="a mark or a number that stands for a gap, or a list of them"
    )
    dash: Literal["gap", "zero"] | None = Field(default=None, description='"gap" or "zero"')
    spec: str | None = Field(default=None, description='the spec of a data metafile: "all.spc"')
    specification: Literal["point", "estimation", "domain"] | None = Field(
        default=None, description='"point", "estimation" or "domain"'
    )
    coefficients: Literal["estimated", "saved"] | None = Field(
        default=None, description='"estimated" or "saved"'
    )
    new_values: str | tuple[str, ...] | None = Field(
        default=None, description="the name of a data file beside the workspace, or a list of them"
    )

    @field_validator("encoding")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError("no such encoding") from None
        return name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, name: str | None) -> str | None:
        mark = name and _SEPARATORS.get(name, name)
        if mark is not None and (len(mark) != 1 or mark in '"\r\n'):
            raise ValueError("it cannot separate cells")
        return mark

    @field_validator("start")
    @classmethod
    def _period(cls, text: str | None) -> str | None:
        return text if text is None else str(Period.parse(text))

    @property
    def header_lines(self) -> tuple[int, ...]:
        rows = self.header_row or ()
        return tuple(sorted(rows)) if isinstance(rows, tuple) else (rows,)


def listed(choice: Choice | None) -> tuple[str | int, ...]:
    return () if choice is None else choice if isinstance(choice, tuple) else (choice,)


def how_to_state(key: str, value: str | float) -> str:
    written = f'"{value}"' if isinstance(value, str) else value
    return (
        f'set {key} = {written} under [files."<its name>"] in sitegen.toml, '
        f"or pass --set {shell_word(f'files.{key}={value}')}"
    )
