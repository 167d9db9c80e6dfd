"""The site-wide pages, made from Summaries alone."""

from collections.abc import Sequence
from itertools import groupby

from sitegen.core.errors import Problem
from sitegen.pages.render import assets, render
from sitegen.review.summary import Summary


def site_pages(
    title: str, intro: str, summaries: Sequence[Summary], problems: Sequence[Problem]
) -> dict[str, bytes]:
    ordered = sorted(summaries, key=lambda s: (not s.group, s.group, s.title.casefold(), s.id))
    index = render(
        "index.html",
        root="",
        here="index.html",
        site_title=title,
        intro=intro,
        count=len(summaries),
        groups=[(group, list(rows)) for group, rows in groupby(ordered, lambda s: s.group)],
        problems=problems,
    )
    return {"index.html": index, **assets()}
