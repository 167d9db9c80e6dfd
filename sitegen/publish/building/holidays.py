"""Tell the user when an upgrade of the `holidays` package moves a site that was never frozen."""

import json
from collections.abc import Iterator

from sitegen.core.config.calendars import Calendar
from sitegen.inputs.calendars.kept import differences
from sitegen.inputs.config.calendars import calendar_users, years_needed
from sitegen.inputs.project import Project
from sitegen.inputs.validation import plain
from sitegen.publish.storage.manifest import versions
from sitegen.publish.storage.output_folder import OutputFolder


def moved_holidays(project: Project, folder: OutputFolder) -> Iterator[str]:
    """A note for each calendar whose dates differ from those of the site that is being replaced."""
    then, now = folder.published.versions.get("holidays"), versions()["holidays"]
    told: set[str] = set()
    for series, settings in calendar_users(project.entries) if then not in (None, now) else ():
        new, years = settings.resolved_calendar, years_needed(series, settings)
        if new is None or new.name in told or not (old := _stored(folder, series.id, new.name)):
            continue
        found = (differences(*pair, years) for pair in zip(old.parts, new.parts, strict=False))
        if words := "; ".join(filter(None, found)):
            told.add(new.name)
            yield (
                f"calendar {new.name}: since the last build, with holidays {then}, it {words} "
                f"(holidays {now}); sitegen freeze keeps a calendar's dates"
            )


def _stored(folder: OutputFolder, id_: str, name: str) -> Calendar | None:
    try:
        results = json.loads((folder.path / "series" / id_ / "results.json").read_bytes())
        return Calendar.model_validate(plain(results["calendars"][name]))
    except (OSError, ValueError, KeyError, TypeError):
        return None  # The site did not have it.
