"""X-13ARIMA-SEATS spec files: each is one series with its settings."""

from sitegen.inputs.spec.gathering import Specs, read_specs
from sitegen.inputs.spec.reading import is_spec
from sitegen.inputs.spec.sources import Folder

__all__ = ["Folder", "Specs", "is_spec", "read_specs"]
