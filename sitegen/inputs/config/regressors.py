"""Users' own regressors: the files that `regressors` and `prior_factors` name."""

from collections.abc import Callable, Iterable, Iterator

from sitegen.core.config.model_settings import PriorFactor, Regressor
from sitegen.core.config.settings import Settings
from sitegen.core.errors import InputError, explain
from sitegen.core.series import Series
from sitegen.inputs.config.layers import Layer
from sitegen.inputs.validation import Fault, shown, suggest

Reader = Callable[[str], list[Series]]

# Each setting that names files, and the field that takes their columns.
DATA_FIELDS = {"regressors": "regressor_data", "prior_factors": "prior_data"}


def named_files(layers: Iterable[Layer]) -> Iterator[str]:
    """The files that hold regressors or prior factors, which are not adjusted as series."""
    for listed in (layer.values.get(key) for layer in layers for key in DATA_FIELDS):
        for item in listed if isinstance(listed, tuple) else ():
            if isinstance(item, dict) and isinstance(name := item.get("file"), str):
                yield name.removeprefix("./")


def with_regressors(settings: Settings, read: Reader) -> tuple[Settings, list[Fault]]:
    """The settings with the values of their regressors and prior factors: a job reads no file."""
    data: dict[str, tuple[object, ...]] = dict.fromkeys(DATA_FIELDS.values(), ())
    faults = []
    for key, field in DATA_FIELDS.items():
        for place, stated in enumerate(getattr(settings, key)):
            try:
                data[field] += tuple((series, stated) for series in _columns(stated, read))
            except (InputError, OSError) as error:
                faults.append(Fault((key, place), f"{stated.file}: {explain(error)}"))
    return settings.model_copy(update=data), faults


def _columns(regressor: Regressor | PriorFactor, read: Reader) -> list[Series]:
    found, wanted = read(regressor.file), regressor.column
    if not wanted:
        return found
    if chosen := [series for series in found if wanted in (series.name, series.id)]:
        return chosen[:1]
    advice = suggest(wanted, [series.name for series in found], "columns")
    raise InputError(f"it has no column {shown(wanted)}; {advice}")
