"""Load a source folder or file: its series, with their settings and notes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from sitegen.core.config.frozen import FROZEN_FILE, FrozenSeries
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.settings import Settings, Signoff
from sitegen.core.config.theme import Theme
from sitegen.core.errors import ConfigError, InputError, Problem, UsageError, explain
from sitegen.core.series import Series
from sitegen.inputs import read_log
from sitegen.inputs.calendars.kept import HOLIDAYS_FILE
from sitegen.inputs.calendars.resolving import Calendars
from sitegen.inputs.config.aggregates import form, formulas, part_faults
from sitegen.inputs.config.calendars import calendars_of, changes_in_package, uncovered_years
from sitegen.inputs.config.frozen import read_with_holidays
from sitegen.inputs.config.job_inputs import Linker
from sitegen.inputs.config.layers import CONFIG_FILE, Layer, Layers, gather, merge
from sitegen.inputs.config.matching import Matcher, qualified
from sitegen.inputs.config.regressors import Reader, with_regressors
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.config.signoffs import SIGNOFFS_FILE, PeriodComment, read_signoffs
from sitegen.inputs.config.theme import SiteSettings, theme_of
from sitegen.inputs.config.variants import variant_faults, with_names
from sitegen.inputs.data_files import data_files
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.decoding import read_text
from sitegen.inputs.jdemetra import is_workspace
from sitegen.inputs.readings import Readings
from sitegen.inputs.sources import LoadLog, SourceContents, read_sources, series_layers
from sitegen.inputs.toml_text import heading
from sitegen.inputs.validation import shown, validate
from sitegen.inputs.x13 import SpecRun, Specs

__all__ = ["Catalogue", "Entry", "Project", "home_of", "load_project"]


@dataclass(frozen=True)
class Entry(ConfiguredSeries):
    """A configured series with its notes: all that one job needs.

    `notes` is Markdown. `spec_files` are the spec and the data files that gave the series, as paths
    from the folder. `recorded` sign-offs and `comments` are from sitegen.signoffs.toml, and no job
    may use them.
    """

    notes: str = ""
    spec_files: tuple[str, ...] = ()
    recorded: tuple[Signoff, ...] = ()
    spec_run: SpecRun | None = None
    comments: tuple[PeriodComment, ...] = ()

    @property
    def signoffs(self) -> tuple[Signoff, ...]:
        """The recorded sign-offs, with that of the settings placed among them by its date."""
        if (stated := self.settings.signoff) is None:
            return self.recorded
        place = sum(each.date < stated.date for each in self.recorded)
        return *self.recorded[:place], stated, *self.recorded[place:]


@dataclass(frozen=True)
class Project:
    """Everything read from a source: the site's theme, the series, and the messages.

    `intro` is Markdown. `problems` says what could not be read, `remarks` what was guessed.
    `inputs` has the SHA-256 of each file that was read, by its path within `folder`.
    `signoffs` has the recorded ones by id, also those of series that are gone.
    """

    site: Theme
    intro: str
    entries: tuple[Entry, ...]
    problems: tuple[Problem, ...]
    remarks: tuple[Problem, ...] = ()
    source: Path = Path()
    inputs: Mapping[str, str] = field(default_factory=dict)
    overrides: tuple[str, ...] = ()
    methods: tuple[str, ...] | None = None
    signoffs: Mapping[str, tuple[Signoff, ...]] = field(default_factory=dict)
    calendars: Calendars = field(default_factory=Calendars, compare=False)
    readings: Readings | None = field(default=None, compare=False)

    @property
    def folder(self) -> Path:
        return self.source if self.source.is_dir() else self.source.parent


def home_of(source: Path) -> Path | None:
    """The folder of the source's configuration. A data file has none, but a workspace has."""
    return source if source.is_dir() else source.parent if is_workspace(source) else None


def load_project(
    source: Path,
    catalogue: Catalogue,
    overrides: Sequence[str] = (),
    methods: Sequence[str] | None = None,
    ignore_frozen: bool = False,
    holidays: Path | None = None,
    readings: Readings | None = None,
) -> Project:
    """Read SOURCE. A single data file, unlike a workspace, ignores the configuration beside it.

    `ignore_frozen` leaves the frozen choices and the kept holidays unread. `holidays` is a file of
    kept holidays to follow all the same. Data files that `readings` has are not taken apart again.
    """
    with read_log.recording() as seen:
        project = _load(source, catalogue, overrides, methods, ignore_frozen, holidays, readings)
    return replace(
        project,
        inputs=read_log.by_name(seen, source if source.is_dir() else source.parent),
        source=source,
        readings=readings,
        overrides=tuple(overrides),
        methods=None if methods is None else tuple(methods),
    )


def _load(
    source: Path,
    catalogue: Catalogue,
    overrides: Sequence[str],
    methods: Sequence[str] | None,
    ignore_frozen: bool,
    holidays: Path | None,
    readings: Readings | None,
) -> Project:
    paths, home, beside = _listed_files(source)
    layers = gather(beside.get(CONFIG_FILE), overrides, methods)
    catalogue = with_names(catalogue, layers)
    log = LoadLog([*layers.problems, *_layer_faults(layers, catalogue)], [], [])
    log.is_part = home not in (None, source)
    folder = source if source.is_dir() else source.parent
    files = read_sources(source, folder, paths, layers, catalogue, log, readings)
    frozen, calendars = _kept({} if ignore_frozen else beside, holidays, layers, log)
    signoffs, comments = read_signoffs(beside.get(SIGNOFFS_FILE), log.faults)
    configured = _configured_series(files, layers, catalogue, frozen, calendars, log)
    notes = files.workspaces.notes_by_id(Matcher(layers))
    entries = tuple(
        _entry(each, _notes(each.series.id, notes, beside, log), files.specs, signoffs, comments)
        for each in configured
    )
    site = _theme(layers, folder, log)
    log.faults += uncovered_years(entries)
    if log.faults:
        raise ConfigError(dict.fromkeys(log.faults))
    remarks = (*log.remarks, *changes_in_package(entries, calendars), *_unfrozen(entries, frozen))
    intro = _markdown(beside.get("index.md"), log.problems)
    problems = tuple(sorted(log.problems, key=lambda problem: problem.file))
    return Project(site, intro, entries, problems, remarks, signoffs=signoffs, calendars=calendars)


def _listed_files(source: Path) -> tuple[list[Path], Path | None, dict[str, Path]]:
    """The data files, the folder of the configuration, and its files by their lower-case names."""
    try:
        paths, home = data_files(source), home_of(source)
        return paths, home, {path.name.lower(): path for path in home.iterdir()} if home else {}
    except OSError as error:
        raise UsageError(explain(error)) from None


def _entry(
    configured: ConfiguredSeries,
    notes: str,
    specs: Specs,
    signoffs: Mapping[str, tuple[Signoff, ...]],
    comments: Mapping[str, tuple[PeriodComment, ...]],
) -> Entry:
    series = configured.series
    return Entry(
        series,
        configured.settings,
        configured.job_inputs,
        notes,
        spec_files=specs.files_of(series.file),
        spec_run=specs.run_of(series.file),
        recorded=signoffs.get(series.id, ()),
        comments=comments.get(series.id, ()),
    )


def _notes(id_: str, saved: Mapping[str, str], beside: Mapping[str, Path], log: LoadLog) -> str:
    """Those `saved` in a workspace, then those of the series' own file."""
    return saved.get(id_, "") + _markdown(beside.get(f"{id_}.md"), log.problems)


def _theme(layers: Layers, folder: Path, log: LoadLog) -> Theme:
    stated, _ = validate(SiteSettings, merge(layer.values for layer in layers["site"]))
    return theme_of(stated or SiteSettings(), folder, log.faults, CONFIG_FILE)


def _unfrozen(entries: Sequence[Entry], frozen: Mapping[str, FrozenSeries]) -> Iterator[Problem]:
    if new := [e.series.id for e in entries if frozen and e.series.id not in frozen]:
        listed = ", ".join(new[:5]) + (f" and {len(new) - 5} more" if len(new) > 5 else "")
        yield Problem(FROZEN_FILE, f"it lacks {listed}, whose choices are made afresh")


def _kept(
    beside: Mapping[str, Path], holidays: Path | None, layers: Layers, log: LoadLog
) -> tuple[dict[str, FrozenSeries], Calendars]:
    """The frozen choices, and the calendars. A freeze's holidays lie over an archive's."""
    holidays = holidays or beside.get(HOLIDAYS_FILE)
    _, archived = read_with_holidays(holidays, log.faults, holidays.name if holidays else "")
    frozen, kept = read_with_holidays(beside.get(FROZEN_FILE), log.faults)
    return frozen, calendars_of(layers, archived | kept, log.faults)


def _configured_series(
    files: SourceContents,
    layers: Layers,
    catalogue: Catalogue,
    frozen: Mapping[str, FrozenSeries],
    calendars: Calendars,
    log: LoadLog,
) -> list[ConfiguredSeries]:
    """The series that were read, and the totals that had to be formed."""
    matcher, sums = Matcher(layers), formulas(layers["aggregates"], log.faults)
    stacks = {own.id: (own, stack) for own, stack in _identify(files.series, matcher, log)}
    known, complete = {id_: series for id_, (series, _) in stacks.items()}, not log.problems
    for layer, formula in sums:
        log.faults += (faults := list(part_faults(layer, formula, known, complete)))
        if layer.name not in known and not faults:
            try:
                known[layer.name] = total = form(layer.name, formula, known)
                stacks[layer.name] = total, matcher.match(total)[1]
            except InputError as error:
                log.problems.append(Problem(CONFIG_FILE, str(error)))
    if not log.problems:  # Otherwise a file that could not be read may hold the missing series.
        log.unmatched(matcher.unmatched(list(known)))
    read, published = files.read_named, files.workspaces.published
    make_settings = partial(
        _settings, catalogue=catalogue, read=read, calendars=calendars, faults=log.faults
    )
    return Linker(
        stacks, sums, layers, catalogue, make_settings, complete, log.faults, frozen, published
    ).configured_series()


def _identify(
    found: list[Series], matcher: Matcher, log: LoadLog
) -> list[tuple[Series, list[Layer]]]:
    """The series whose ids are unique, each with its layers. Clashes of ids are logged."""
    claims: dict[str, list[tuple[Series, list[Layer]]]] = {}
    for series in found:
        id_, stack = matcher.match(series)
        claims.setdefault(id_, []).append((series, stack))
    identified = []
    for id_, claim in claims.items():
        holders = [series for series, _ in claim]
        if len(claim) == 1:
            identified.append((replace(holders[0], id=id_), claim[0][1]))
        elif all(series.id == id_ for series in holders):
            log.problems.append(_found_twice(holders))
        else:
            log.faults.append(_stated_twice(id_, holders, *(stack for _, stack in claim)))
    return identified


def _layer_faults(layers: Layers, catalogue: Catalogue) -> Iterator[Problem]:
    """Check each layer alone, so that a fault is found even where a later layer overrides it."""
    for kind, model in (("site", SiteSettings), ("files", FileSettings)):
        for layer in layers[kind]:
            yield from map(layer.problem, validate(model, layer.values)[1])
    yield from variant_faults(layers, catalogue)
    for layer in series_layers(layers):
        _, faults = check_settings(layer.values, catalogue)
        yield from (layer.problem(fault) for fault in faults if not fault.incomplete)


def _settings(
    stack: list[Layer],
    catalogue: Catalogue,
    read: Reader,
    calendars: Calendars,
    faults: list[Problem],
) -> Settings | None:
    """Merge layers into Settings. A fault is attributed to the last layer that set its key."""
    settings, found = check_settings(merge(layer.values for layer in stack), catalogue)
    if settings is not None:
        notices = tuple(f"{layer.file}, {text}" for layer in stack for text in layer.notices)
        settings, found = with_regressors(settings.model_copy(update={"notices": notices}), read)
        settings, unknown = calendars.with_calendar(settings)
        found += unknown
    for fault in found:
        keys = (fault.key[:length] for length in range(len(fault.key), -1, -1))
        setters = (layer for key in keys for layer in reversed(stack) if layer.sets(key))
        faults.append(next(setters).problem(fault))
    return settings


def _listed(holders: list[Series]) -> str:
    return " and ".join(f"{shown(series.name)} in {series.file}" for series in holders)


def _stated_twice(id_: str, holders: list[Series], *stacks: list[Layer]) -> Problem:
    file = next(layer.file for stack in stacks for layer in stack if "id" in layer.values)
    advice = f"give each its own, under a heading such as {_own_heading(holders[-1])}"
    return Problem(file, f"id: {_listed(holders)} would share the id {id_}; {advice}")


def _found_twice(holders: list[Series]) -> Problem:
    last = holders[-1]
    advice = "rename one in the file"
    if sum(series.file == last.file for series in holders) == 1:
        advice += f", or set its id under {_own_heading(last)} in {CONFIG_FILE}"
    message = f"{_listed(holders)} have the same id, {last.id}, so they are left out; {advice}"
    return Problem(last.file, message)


def _own_heading(series: Series) -> str:
    return heading("series", qualified(series))


def _markdown(path: Path | None, problems: list[Problem]) -> str:
    if path is None:
        return ""
    try:
        return read_text(path)
    except InputError as error:
        problems.append(Problem(path.name, str(error)))
        return ""
