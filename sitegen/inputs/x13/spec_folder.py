"""The spec files of a source folder, read together."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sitegen.core.errors import Problem, explain
from sitegen.inputs.config.layers import Layers, merge
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.x13.named_files import SourceFolder
from sitegen.inputs.x13.spec_file import SpecFile, claimed_files, is_spec, read_spec


@dataclass
class Specs:
    """All the spec files of a source folder.

    `read` is keyed by the series' `file`. `claimed` are the data files that specs name, which are
    not read as series of their own.
    """

    claimed: set[str]
    read: dict[str, SpecFile] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def remarks(self) -> list[Problem]:
        return [Problem(f, text) for f, spec in self.read.items() for text in spec.layer.notices]

    def files_of(self, file: str) -> tuple[str, ...]:
        return self.read[file].files if file in self.read else ()


def read_specs(
    folder: SourceFolder, names: Sequence[str], layers: Layers, catalogue: Catalogue
) -> Specs:
    """Reads those of the files that are specs."""
    names = list(filter(is_spec, names))
    specs, methods = Specs(claimed_files(folder, names)), _usual_methods(layers, catalogue)
    for name in names:
        try:
            spec = read_spec(folder, name, catalogue, methods)
            specs.read[spec.series.file] = spec
        except Exception as error:  # Even a bug in sitegen must affect only this file.
            specs.problems.append(Problem(name.encode(errors="replace").decode(), explain(error)))
    return specs


def _usual_methods(layers: Layers, catalogue: Catalogue) -> tuple[str, ...]:
    """The methods of [defaults]. A fault in them is reported there, not against the spec."""
    stated = merge(layer.values for layer in layers["defaults"]).get("methods", catalogue.default)
    settings, _ = check_settings({"methods": stated}, catalogue)
    return settings.methods if settings else catalogue.default
