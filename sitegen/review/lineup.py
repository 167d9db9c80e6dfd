"""The contender behind each name in a series' list of methods."""

from dataclasses import dataclass

from sitegen.core.company import INDIRECT, PUBLISHED, Member, Part
from sitegen.core.errors import NotApplicable, SitegenError, explain
from sitegen.core.model_settings import ModelSettings
from sitegen.core.settings import Settings
from sitegen.methods.registry import METHODS, ORDER
from sitegen.review import indirect, published
from sitegen.review.contenders import Contender, Direct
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
        return (
            self.direct(variant.method, variant.settings)
            if variant
            else self.direct(name, settings)
        )

    def direct(self, method: str, settings: Settings) -> Direct:
        key = (settings.span, *(getattr(settings, name) for name in ModelSettings.model_fields))
        if key not in self._prepared:
            self._prepared[key] = prepare(self._member.series, settings)
        return Direct(self._prepared[key], method, settings)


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
