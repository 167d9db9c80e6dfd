"""What a link to a series says of itself, in a chat program or a search engine.

Those copy it to their servers, so it holds no result unless the office asks for the headline.
"""

from dataclasses import dataclass
from urllib.parse import quote

from sitegen.core.config.theme import Theme
from sitegen.figures.drawing.text import lacking, shorten
from sitegen.figures.link_preview import CARD_SIZE, card
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.review.summary import Summary

PICTURE = "preview.png"
# Longer units would push the headline's cautions off the picture.
_UNITS_EMS = 20


@dataclass(frozen=True)
class LinkPreview:
    """The words and addresses in the heads of a series' pages.

    `folder` and `picture` are absolute addresses, or empty if the site's own is not known.
    """

    facts: str
    headline: str
    folder: str
    picture: str
    picture_size: tuple[int, int] = CARD_SIZE


def link_preview(summary: Summary, theme: Theme) -> tuple[LinkPreview, dict[str, bytes]]:
    """The preview, and its files by their paths in the series' folder."""
    facts = f"{summary.frequency.capitalize()}, {summary.start} to {summary.end}"
    headline = _headline(summary, summary.units) if theme.preview_headline else ""
    if not theme.url:
        return LinkPreview(facts, headline, "", ""), {}
    folder = f"{theme.url}series/{quote(summary.id)}/"
    title = _drawable(summary.title) or _drawable(summary.id)
    bare = headline and _headline(summary, shorten(_drawable(summary.units), _UNITS_EMS, 1))
    picture = card(_drawable(theme.title), title, facts, bare, theme.accent)
    return LinkPreview(facts, headline, folder, folder + PICTURE), {PICTURE: picture}


def _drawable(text: str) -> str:
    """The text, or nothing if the picture's font lacks some of it. The tags have it whole."""
    return "" if lacking(set(text)) else text


def _headline(summary: Summary, units: str) -> str:
    """The index's latest value and change, with its cautions."""
    if (latest := summary.latest) is None:
        return ""
    if latest.gap == "latest":
        return f"{latest.period}: the figure is missing."
    amounts = AmountFormat.of_latest(latest, units)
    kind = "not adjusted" if latest.raw else "seasonally adjusted"
    change = "an estimated " * bool(latest.gap) + amounts.signed(latest.change)
    return (
        f"{latest.period}, {kind}: {amounts.with_units(amounts.level(latest.adjusted))}, "
        f"{change} on the {summary.frequency.removesuffix('ly')} before."
    ) + " The methods disagree." * latest.methods_disagree
