"""The contender behind each name in a series' list of methods."""

from dataclasses import dataclass, replace

from sitegen.core.company import INDIRECT, PUBLISHED, Member, Part
from sitegen.core.errors import NotApplicable, SitegenError, explain
from sitegen.core.frozen import FROZEN_FILE
from sitegen.core.model_settings import ModelSettings
from sitegen.core.settings import Settings
from sitegen.methods.registry import METHODS, ORDER
from sitegen.review import indirect, published
from sitegen.review.contenders import Contender, Direct, Projected
from sitegen.review.passing import passing
from sitegen.review.preparing import Prepared, prepare

_SPECIAL = {PUBLISHED: published, INDIRECT: indirect}


@dataclass(frozen=True)
class Billing:
    """How a name is shown. `slot` numbers its colour."""

    title: str
    summary: str
    slot: int


class Lineup:
    """Settings that agree on the model and the span share one regARIMA fit."""

    def __init__(self, member: Member) -> None:
        self._member = member
        self._prepared: dict[tuple[object, ...], Prepared] = {}

    def billing(self, name: str) -> Billing:
        if name in _SPECIAL:
            slot = len(ORDER) + list(_SPECIAL).index(name)
            return Billing(_SPECIAL[name].TITLE, _SPECIAL[name].SUMMARY, slot)
        if (variant := self._member.company.variant(name)) is None:
            return Billing(METHODS[name].title, METHODS[name].summary, ORDER.index(name))
        changes = ", ".join(f"{each.key} = {each.variant}" for each in variant.differences)
        summary = f"{METHODS[variant.method].title} with {changes or 'no setting changed'}."
        # A slot just past the last would repeat the default methods' first colours; start later.
        slot = len(ORDER) + len(_SPECIAL) + 2 + self._member.company.variants.index(variant)
        return Billing(name, f"{summary} {METHODS[variant.method].summary}", slot)

    def contender(self, name: str) -> Contender:
        series, settings, company = self._member.series, self._member.settings, self._member.company
        if name == PUBLISHED:
            return published.Published(series, company.published, settings)
        if name == INDIRECT:
            if company.aggregate is None:
                raise NotApplicable(f"it has no parts; list them under [aggregates.{series.id}]")
            primaries = {part.id: part for part in company.aggregate.parts}
            found = {id_: _primary(part) for id_, part in primaries.items()}
            parts = tuple((part, *found[part.id]) for part in company.aggregate.parts)
            return indirect.Indirect(series.within(settings.span, "span"), parts, settings)
        variant = company.variant(name)
        method, settings = (variant.method, variant.settings) if variant else (name, settings)
        now = self.direct(method, settings, name)
        return self._projected(now, name) if settings.frozen == "factors" else now

    def direct(self, method: str, settings: Settings, name: str = "") -> Direct:
        """`name` is a variant's, under which its frozen choices are kept."""
        series, record = self._member.series, self._member.company.frozen
        kept, shared = None, None
        if record is not None and settings.frozen != "off":
            series.require_own_period(record.until, FROZEN_FILE)
            kept = record.methods.get(name or method)
            shared = (kept and kept.model) or record.model, record.until
        key = (
            *(settings.span, settings.frozen),
            *(getattr(settings, field) for field in ModelSettings.model_fields),
        )
        if key not in self._prepared:
            self._prepared[key] = prepare(series, settings, shared)
        return Direct(self._prepared[key], method, settings, frozen=kept)

    def _projected(self, now: Direct, name: str) -> Projected:
        if now.frozen is None or (record := self._member.company.frozen) is None:
            _ = now.result  # A method that was skipped then is skipped now.
            raise SitegenError(
                f'frozen = "factors", and {FROZEN_FILE} has none of {name}; run sitegen freeze'
            )
        series = replace(self._member.series, start=record.start, values=record.values)
        then = Lineup(replace(self._member, series=series)).direct(now.method, now.settings, name)
        return Projected(now.prepared, now.method, now.settings, None, now.frozen, then)


def _primary(part: Part) -> tuple[str, Contender]:
    """The title and contender of the part's first method that applies, as on its own pages."""
    if part.member is None:
        raise SitegenError(f"its part {part.id} could not be read; mend that first")
    lineup, reasons = Lineup(part.member), []
    for name in part.member.settings.methods:
        try:
            return lineup.billing(name).title, passing(lineup.contender(name))
        except NotApplicable as error:
            reasons.append(str(error))
        except Exception as error:
            raise SitegenError(f"its part {part.id} failed: {explain(error)}") from error
    raise NotApplicable(f"no method applies to its part {part.id}: {reasons[0]}")
