"""Seasonal adjustment by every major method, reviewed in a static site.

The names in `__all__` are the public Python interface. They load on first use, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sitegen.core.errors import ConfigError, InputError, NotApplicable, SitegenError, UsageError
from sitegen.core.period import Period
from sitegen.core.version import __version__

if TYPE_CHECKING:
    from sitegen.api import adjust, build, read
    from sitegen.core.decomposition import Decomposition
    from sitegen.core.series import Series

__all__ = [
    "ConfigError",
    "Decomposition",
    "InputError",
    "NotApplicable",
    "Period",
    "Series",
    "SitegenError",
    "UsageError",
    "__version__",
    "adjust",
    "build",
    "read",
]

_HOMES = {"Decomposition": "sitegen.core.decomposition", "Series": "sitegen.core.series"}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'sitegen' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "sitegen.api")), name)
