"""What `sitegen check` prints."""

import click
import numpy as np
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sitegen.cli.terminal import printable
from sitegen.core.config.calendars import Calendar, weekend_days
from sitegen.core.config.day_groups import SHORT_DAYS, days_in_words
from sitegen.core.period import frequency_name
from sitegen.inputs.config.calendars import calendar_users, years_needed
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
        "calendars": [
            {
                "name": calendar.name,
                "year": year,
                "parts": [
                    {
                        "name": part.name,
                        "share": part.share,
                        "weekend": part.weekend,
                        "holidays": part.holidays(range(year, year + 1)),
                    }
                    for part in calendar.parts
                ],
            }
            for calendar, year in _calendars(project)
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


def print_calendars(project: Project) -> None:
    for calendar, year in _calendars(project):
        for part in calendar.parts:
            share = f", {part.name} at {part.share:.3g}" * (len(calendar.parts) > 1)
            weekend = days_in_words(weekend_days(part.weekend))
            click.echo(
                "\n" + printable(f"calendar {calendar.name}{share}: {year}, with {weekend} off")
            )
            for each in part.holidays(range(year, year + 1)):
                weight = f" (weight {each.weight:g})" * (0 < each.weight < 1)
                click.echo(
                    printable(
                        f"  {each.day}  {SHORT_DAYS[each.day.weekday()]}  {each.name}{weight}"
                    )
                )


def _calendars(project: Project) -> list[tuple[Calendar, int]]:
    """Each calendar in use, with the latest year of its series' data."""
    latest: dict[Calendar, int] = {}
    for series, settings in calendar_users(project.entries):
        if calendar := settings.resolved_calendar:
            year = min(series.end.year, years_needed(series, settings)[-1])
            latest[calendar] = max(year, latest.get(calendar, year))
    return sorted(latest.items(), key=lambda pair: pair[0].name)
