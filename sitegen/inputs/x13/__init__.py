"""X-13ARIMA-SEATS spec files: each is one series with its settings."""

from sitegen.inputs.x13.language.named_files import SourceFolder
from sitegen.inputs.x13.setups.spec_run import SpecRun
from sitegen.inputs.x13.spec_file import is_spec
from sitegen.inputs.x13.spec_folder import Specs, read_specs

__all__ = ["SourceFolder", "SpecRun", "Specs", "is_spec", "read_specs"]
