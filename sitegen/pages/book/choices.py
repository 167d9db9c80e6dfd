"""A book's table of what the method chose, and why."""

from sitegen.core.decomposition import Decomposition
from sitegen.pages.common.views import Table
from sitegen.pages.common.wording import sentence


def choices(decomposition: Decomposition) -> Table:
    rows = tuple((c.name, c.value, sentence(c.reason)) for c in decomposition.choices)
    return Table("What was chosen, and why", ("Choice", "Value", "Reason"), rows)
