"""Users' own regressors: the files that the `regressors` setting names."""

from collections.abc import Callable, Iterable, Iterator

from sitegen.core.config.model_settings import Regressor
from sitegen.core.config.settings import Settings
from sitegen.core.errors import InputError, explain
from sitegen.core.series import Series
from sitegen.inputs.config.layers import Layer
from sitegen.inputs.validation import Fault, shown, suggest

Reader = Callable[[str], list[Series]]


def named_files(layers: Iterable[Layer]) -> Iterator[str]:
    """The files that hold regressors, which are not adjusted as series."""
    for layer in layers:
        listed = layer.values.get("regressors")
        for item in listed if isinstance(listed, tuple) else ():
            if isinstance(item, dict) and isinstance(name := item.get("file"), str):
                yield name.removeprefix("./")


def with_regressors(settings: Settings, read: Reader) -> tuple[Settings, list[Fault]]:
    """The settings with their regressors' values, since a job reads no file."""
    data, faults = [], []
    for place, regressor in enumerate(settings.regressors):
        try:
            data += [(series, regressor) for series in _columns(regressor, read)]
        except (InputError, OSError) as error:
            faults.append(Fault(("regressors", place), f"{regressor.file}: {explain(error)}"))
    return settings.model_copy(update={"regressor_data": tuple(data)}), faults


def _columns(regressor: Regressor, read: Reader) -> list[Series]:
    found, wanted = read(regressor.file), regressor.column
    if not wanted:
        return found
    if chosen := [series for series in found if wanted in (series.name, series.id)]:
        return chosen[:1]
    advice = suggest(wanted, [series.name for series in found], "columns")
    raise InputError(f"it has no column {shown(wanted)}; {advice}")
