"""What `sitegen check` prints."""

import numpy as np
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sitegen.cli.terminal import printable
from sitegen.core.period import frequency_name
from sitegen.inputs.project import Project


def as_record(project: Project) -> dict[str, object]:
    return {
        "series": [
            {
                "id": series.id,
                "name": series.name,
                "frequency": frequency_name(series.frequency),
                "start": series.start,
                "end": series.end,
                "values": series.values,
                "title": entry.title,
                "units": entry.settings.units,
            }
            for entry, series in ((entry, entry.series) for entry in project.entries)
        ],
        "problems": project.problems,
        "remarks": project.remarks,
    }


def print_table(project: Project) -> None:
    table = Table(box=None, pad_edge=False)
    for heading in ("id", "file", "frequency", "start", "end"):
        table.add_column(heading, overflow="fold")
    for heading in ("gaps", "first", "last"):
        table.add_column(heading, justify="right", overflow="fold")
    for series in (entry.series for entry in project.entries):
        cells = (
            *(series.id, series.file, frequency_name(series.frequency), series.start, series.end),
            int(np.isnan(series.values).sum()),
            *(f"{value:.12g}" for value in series.values[[0, -1]]),
        )
        table.add_row(*(Text(printable(str(cell))) for cell in cells))
    if project.entries:
        # In a pipe, a row stays on one line however long it is.
        Console(width=None if Console().is_terminal else 1000).print(table)
