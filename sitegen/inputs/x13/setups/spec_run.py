"""What the Census program would be given to adjust one series."""

from dataclasses import dataclass

from sitegen.inputs.x13.language.arguments import Argument, Item, SpecBlock
from sitegen.inputs.x13.language.named_files import SourceFolder
from sitegen.inputs.x13.language.syntax import parse


@dataclass(frozen=True)
class SpecRun:
    """A spec, with the `data` that a data metafile gives it, or the `parts` of its composite.

    The files are paths from the source folder.
    """

    spec: str
    data: str = ""
    parts: tuple["SpecRun", ...] = ()

    def blocks(self, folder: SourceFolder) -> dict[str, SpecBlock]:
        blocks = parse(folder.text(self.spec))
        if self.data and (series := blocks["series"]):
            series.take("data")
            file = Argument(
                "series", "file", series.line, (Item(self.data, series.line),), self.data
            )
            series.arguments["file"] = file
        return blocks
