"""The Summary of a series in a stored site."""

import json

from sitegen.publish.storage.stored_site import BadFile, StoredSite
from sitegen.review.summary import Summary


def stored_summary(stored: StoredSite, id_: str) -> Summary:
    name = f"series/{id_}/results.json"
    try:
        return Summary.model_validate(json.loads(stored.read(name))["summary"])
    except (ValueError, LookupError, TypeError, RecursionError):
        raise BadFile(name, "is damaged") from None
