"""The steps between an earlier release and today's, each run with one more thing changed."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sitegen.core.company import Member
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.frozen import Freedom
from sitegen.core.series import Series
from sitegen.core.settings import Settings
from sitegen.review.lineup import Lineup
from sitegen.review.passing import passing

Step = Callable[[Member, Member], Member]


def steps(old: Member, now: Member, primary: str, with_parameters: bool) -> list[Decomposition]:
    """The old release again; on revised data; with the new periods; and estimated again."""
    made: list[Decomposition] = []
    last: Member | None = None
    for step in (_as_it_was, _revised, _extended, _estimated if with_parameters else _extended):
        member = _throughout(step, old, now)
        if last is None or not _alike(member, last):
            result = passing(Lineup(member).contender(primary)).result
        made.append(result)
        last = member
    return made


def _as_it_was(old: Member, now: Member) -> Member:
    return _with(old, old.series, "factors" if _by_factors(old) else "nothing")


def _revised(old: Member, now: Member) -> Member:
    series = now.series.window(now.series.start, old.series.end)
    return replace(_as_it_was(old, now), series=series)


def _extended(old: Member, now: Member) -> Member:
    """Factors that stand are not moved by later data."""
    return _revised(old, now) if _by_factors(old) else _with(old, now.series, "nothing")


def _estimated(old: Member, now: Member) -> Member:
    """The outliers stay those of the old model: one that is found now is a change of model."""
    record = old.company.frozen
    if _holds_estimates(now, old):
        return _extended(old, now)
    later = record and record.model_copy(update={"until": now.series.end})
    return _with(replace(old, company=replace(old.company, frozen=later)), now.series, "parameters")


def _by_factors(old: Member) -> bool:
    settings = [old.settings, *(variant.settings for variant in old.company.variants)]
    return settings[-1].frozen == "factors"


def _holds_estimates(now: Member, old: Member) -> bool:
    kept, then = now.company.frozen, old.company.frozen
    is_held = now.settings.frozen in ("nothing", "factors")
    return is_held and kept is not None and then is not None and kept.until <= then.until


def _with(old: Member, series: Series, freedom: Freedom) -> Member:
    def freed(settings: Settings) -> Settings:
        return settings.model_copy(update={"frozen": freedom})

    variants = tuple(replace(v, settings=freed(v.settings)) for v in old.company.variants)
    return Member(series, freed(old.settings), replace(old.company, variants=variants))


def _throughout(step: Step, old: Member, now: Member) -> Member:
    """The step, taken in the series and in all of its parts."""
    member = step(old, now)
    if (aggregate := old.company.aggregate) is None:
        return member
    today = {each.series.id: each for each in _parts(now)}
    parts = []
    for part in aggregate.parts:
        if part.member is None or part.id not in today:
            raise NotApplicable(f"{part.id} is no longer among its parts")
        parts.append(replace(part, member=_throughout(step, part.member, today[part.id])))
    company = replace(member.company, aggregate=replace(aggregate, parts=tuple(parts)))
    return replace(member, company=company)


def _parts(member: Member) -> Iterator[Member]:
    aggregate = member.company.aggregate
    return (part.member for part in (aggregate.parts if aggregate else ()) if part.member)


def _alike(first: Member, second: Member) -> bool:
    return (
        (first.series.start, first.settings.frozen) == (second.series.start, second.settings.frozen)
        and np.array_equal(first.series.values, second.series.values, equal_nan=True)
        and all(map(_alike, _parts(first), _parts(second)))
    )
