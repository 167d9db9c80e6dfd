"""The alerts that open the index and the Changes page."""

from collections.abc import Sequence
from dataclasses import dataclass

from sitegen.review.alerts.of_site import SiteAlert
from sitegen.review.summary import Alert

# A longer group is folded, so that it does not hide the next.
_UNFOLDED = 12


@dataclass(frozen=True)
class AlertGroup:
    """Alerts that differ only in their series and cause. `alert` is the first of them."""

    alert: Alert
    members: list[SiteAlert]

    @property
    def unfolded(self) -> bool:
        return not self.alert.accepted and len(self.members) <= _UNFOLDED


def groups(alerts: Sequence[SiteAlert]) -> list[AlertGroup]:
    found: dict[object, AlertGroup] = {}
    for alert in alerts:
        key = alert.kind, alert.remedy, alert.fails, alert.accepted
        found.setdefault(key, AlertGroup(alert, [])).members.append(alert)
    return list(found.values())
