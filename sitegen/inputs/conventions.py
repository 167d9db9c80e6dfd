"""What a user can state about a file, where it could be read in two ways."""

from typing import Literal

from pydantic import Field, field_validator

from sitegen.core.settings import Record


class FileSettings(Record):
    """The keys of a [files.*] table. None leaves the choice to the reader."""

    encoding: str | None = Field(
        default=None, description='a code page, such as "cp1251" or "shift_jis"'
    )
    decimal: Literal[".", ","] | None = Field(default=None, description='"." or ","')
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description='"dmy", "mdy" or "ymd"'
    )

    @field_validator("encoding")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError("no such encoding") from None
        return name


def how_to_state(key: str, value: str) -> str:
    return (
        f'set {key} = "{value}" under [files."<its name>"] in sitegen.toml, '
        f"or pass --set files.{key}={value}"
    )
