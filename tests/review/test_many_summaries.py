"""Summaries come back from disk as pydantic itself would read them."""

from sitegen.review.many_summaries import packed, unpacked
from sitegen.review.summary import MethodSummary, Summary


def test_fields_keep_their_types_and_their_methods():
    fields = {"count": 1, "whole": 1.0, "text": "1", "none": None, "huge": float("inf")}
    methods = [
        MethodSummary(method="m", title="M", status="ok", fields=own)
        for own in (fields, {}, {"tiny": 5e-324, "missing": float("nan")})
    ]
    words = ("id", "title", "units", "group", "frequency", "start", "end", "primary", "reason")
    summary = Summary(**dict.fromkeys(words, "é"), status="ok", latest=None, methods=methods)
    record = packed(summary)
    assert repr(unpacked(record)) == repr(Summary.model_validate_json(record)) == repr(summary)
