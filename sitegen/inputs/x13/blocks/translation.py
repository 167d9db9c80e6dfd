"""Collect the settings translated from a spec, and notices of what is not supported."""

from dataclasses import dataclass, field

from sitegen.core.errors import InputError
from sitegen.core.series import Series
from sitegen.inputs.config.translation import LEFT_OUT, TranslatedSettings
from sitegen.inputs.validation import Fault
from sitegen.inputs.x13.language.arguments import Argument, SpecBlock


@dataclass
class Translation(TranslatedSettings):
    """A spec's translation in progress: its blocks, its series, and the settings so far.

    `columns` are the values of the spec's own regressors, and `user_types` their types.
    """

    blocks: dict[str, SpecBlock]
    series: Series
    columns: list[Series] = field(default_factory=list)
    user_types: list[str] = field(default_factory=list)
    _origins: dict[str, Argument] = field(default_factory=dict)
    _notices: list[tuple[int, str]] = field(default_factory=list)

    def take(self, block: str, name: str) -> Argument | None:
        return self.blocks[block].take(name)

    def set(self, key: str, value: object, origin: Argument | None = None) -> None:
        """Set a setting, and remember the argument to which a fault in it is attributed."""
        super().set(key, value)
        if origin is not None:
            self._origins[key] = origin

    def append(self, key: str, item: object, origin: Argument | None = None) -> None:
        super().append(key, item)
        if origin is not None:
            self._origins[key] = origin

    def unsupported(
        self, what: Argument | SpecBlock, instead: str = LEFT_OUT, part: str = ""
    ) -> None:
        """Note that something is not supported. `part` names one item of a list."""
        if isinstance(what, SpecBlock):
            named = f"{what.name}{{}}"
        else:
            named = f"{part} in {what.block}{{{what.name}}}" if part else str(what)
        self.note(what.line, f"{named} is not supported; {instead}")

    def note(self, line: int, text: str) -> None:
        self._notices.append((line, text))

    @property
    def notices(self) -> tuple[str, ...]:
        ordered = sorted(dict.fromkeys(self._notices), key=lambda notice: notice[0])
        return tuple(f"line {line}: {text}" for line, text in ordered)

    def error(self, fault: Fault) -> InputError:
        """A setting's fault as an error, attributed to the argument that it came from."""
        keys = (".".join(map(str, fault.key[:length])) for length in (2, 1))
        origin = next((self._origins[key] for key in keys if key in self._origins), None)
        if origin is None:
            return InputError(str(fault))
        return origin.error(f"as sitegen's setting {fault}")
