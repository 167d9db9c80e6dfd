"""An aggregate's sections: direct against indirect adjustment, and its parts."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.period import season_word
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.comparison.aggregates import AdjustedPart, Composition
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.figures.common.book_context import data_units
from sitegen.figures.comparison.aggregates import discrepancy
from sitegen.figures.drawing.style import pen
from sitegen.pages.common.outcomes import subject_of
from sitegen.pages.common.views import (
    Block,
    Cell,
    Chapter,
    Facts,
    Link,
    LinkedParagraph,
    Listing,
    Notice,
    Row,
    Table,
)
from sitegen.pages.common.wording import MISSING, decimals_for, number, signed
from sitegen.pages.comparison import trial_tables
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.aggregates import DirectVersusIndirect, spans_of_parts
from sitegen.review.studies.changed_settings import first_method_lines
from sitegen.review.studies.forcing import direct_of, indirect_of

_ANCHOR = "direct-or-indirect"
_UNRELIABLE = ("unlikely", "less likely")


def in_brief(review: Review) -> Iterator[Block]:
    if (compared := review.extra(DirectVersusIndirect)) is not None:
        yield LinkedParagraph(
            f"{_verdict(compared)} See", (Link("direct or indirect", f"#{_ANCHOR}"),)
        )


def chapters(review: Review) -> Iterator[Chapter]:
    outcome = indirect_of(review)
    if not (outcome and outcome.adjuster and outcome.assessment and review.job_inputs.aggregate):
        return
    d = outcome.adjuster.result
    composition = d.extra(Composition)
    assert composition is not None
    yield Chapter(_ANCHOR, "Direct or indirect", tuple(_direct_versus_indirect(review)))
    blocks = (
        _check(d, composition, review.job_inputs.aggregate.formed),
        *(Notice(f"{c.reason} It is {c.value}") for c in d.choices if c.name == "Span"),
        _latest(d, composition, data_units(subject_of(review))),
        *_stability(composition, outcome.assessment.common_spans),
    )
    yield Chapter("parts", "The parts", blocks)


def _verdict(compared: DirectVersusIndirect) -> str:
    if (winner := compared.winner) is not None:
        name = "direct" if winner.trial is compared.direct else "indirect"
        return f"Prefer the {name} adjustment. {winner.reason}"
    tie = "Neither the direct nor the indirect adjustment is clearly better"
    if compared.direct.leftovers and compared.indirect.leftovers:
        return f"{tie}: tests find effects left in both. Mend the total’s and the parts’ settings."
    if compared.direct.leftovers or compared.indirect.leftovers:
        name = "direct" if compared.direct.leftovers else "indirect"
        return f"{tie}, but tests find effects left in the {name} one."
    sides = {"direct": compared.direct.spans, "indirect": compared.indirect.spans}
    verdicts = {name: s.verdict for name, s in sides.items() if isinstance(s, SlidingSpans)}
    unstable = [name for name, verdict in verdicts.items() if verdict in _UNRELIABLE]
    if unstable:
        who = "both are" if len(unstable) > 1 else f"the {unstable[0]} one is"
        tie += f", though {who} past the usual limits of stability"
    if unstable == ["direct"]:
        return f"{tie}. So lean to the indirect one, whose parts also add up to the total."
    return (
        f"{tie}. Take the indirect one if the published parts must add up to the total, and "
        "otherwise the direct one."
    )


def _direct_versus_indirect(review: Review) -> Iterator[Block]:
    if (compared := review.extra(DirectVersusIndirect)) is None:
        yield "There is no direct adjustment of the same periods to compare. Name one in methods."
        return
    yield (
        "The total can be adjusted itself (direct), or formed from its adjusted parts (indirect). "
        + _verdict(compared)
    )
    sides, winner = (compared.direct, compared.indirect), compared.winner
    advised = winner.trial if winner else None
    yield from trial_tables.side_by_side(
        "Stability, and what is left", sides, advised, trial_tables.KEY
    )
    for side in sides:
        if isinstance(side.spans, SlidingSpans) and side.spans.verdict in _UNRELIABLE:
            yield Notice(
                f"{side.label}: by its spans, a reliable adjustment is {side.spans.verdict}"
            )
    direct, indirect = direct_of(review), indirect_of(review)
    assert direct and indirect
    # Without a winner, the lines are for those whose parts must add up.
    if (wanted := direct if advised is compared.direct else indirect) is not review.primary:
        name = "direct" if wanted is direct else "indirect"
        yield f"If you take the {name} one, these lines in sitegen.toml make it the primary."
        yield Listing(first_method_lines(review, wanted.method))
    yield _smoothness(compared)
    yield discrepancy(compared, (pen(direct.slot), pen(indirect.slot)), subject_of(review))
    yield _sizes(compared)


def _smoothness(compared: DirectVersusIndirect) -> Table:
    def row(name: str, recent: bool) -> Row:
        found = next(r for r in compared.roughness if (r.name, r.recent) == (name, recent))
        decimals = decimals_for(max(found.direct, found.indirect))
        values = (number(value, decimals) for value in (found.direct, found.indirect))
        label = f"{name}, {'last three years' if recent else 'whole span'}"
        delta = round(found.delta or 0, 1)
        smoother = "Direct" if delta < 0 else "Indirect" if delta else MISSING
        return (label, *values, signed(found.delta, 1), smoother)

    rows = tuple(row(name, recent) for recent in (False, True) for name in ("R1", "R2"))
    note = (
        "R1 is the mean squared change of the adjusted series, and R2 its mean squared distance "
        "from a Henderson average. Δ is direct less indirect, in percent of direct. Smoother is "
        "not more reliable (Findley et al. 1990), so these have no part in the advice."
    )
    columns = ("Measure", "Direct", "Indirect", "Δ (%)", "Smoother")
    return Table("Smoothness", columns, rows, (1, 2, 3, 4), note)


def _sizes(compared: DirectVersusIndirect) -> Facts:
    gaps, seasons = np.abs(compared.discrepancy), f"{season_word(compared.frequency).capitalize()}s"
    return Facts(
        (
            ("Mean absolute discrepancy", f"{number(gaps.mean(), 2)}%"),
            ("Largest", f"{number(gaps.max(), 2)}% in {compared.start + int(gaps.argmax())}"),
            (
                f"{seasons} of opposite direction",
                f"{compared.disputed.sum()} of {len(compared) - 1}",
            ),
        )
    )


def _check(d: Decomposition, composition: Composition, formed: bool) -> Block:
    total = f"The total is {composition.formula}."
    if formed:
        return f"{total} It is not among the data, and was formed from its parts."
    gaps, limit = np.nan_to_num(np.abs(composition.gaps)), composition.rounding(d.original)
    largest = (
        f"{number(gaps.max(), decimals_for(gaps.max(), 2))}, in {d.start + int(gaps.argmax())}"
    )
    if count := len(composition.beyond_rounding(d.original)):
        return Notice(
            f"{total} Its data miss that sum in {count} of {len(d)} periods. The largest "
            f"gap is {largest}, and rounding explains at most {limit:g}. Check the list of parts."
        )
    if gaps.max() <= 1e-9 * np.nanmax(np.abs(d.original)):
        return f"{total} Its data equal that sum in every period."
    return (
        f"{total} Its data equal that sum within rounding (±{limit:g}). "
        f"The largest gap is {largest}."
    )


def _name(piece: AdjustedPart, page: str) -> Cell:
    weight = [f"weight {piece.weight:g}".replace("-", "−")] * (piece.weight != 1)
    terms = ", ".join(weight + [f"lag {piece.lag}"] * bool(piece.lag))
    return Cell(piece.title, terms, f"../{piece.id}/{page}")


def _latest(d: Decomposition, composition: Composition, units: str) -> Table:
    changes, percent = composition.changes(d.end), PercentScale.fitting([d])
    total, before = changes.sum(), d.adjusted_filled[-2:-1]
    decimals = decimals_for(np.abs(changes).max(), 3)
    # Shares of a change that the parts all but cancel would be huge, and mean nothing.
    has_shares = abs(total) > 0.01 * np.abs(changes).sum()

    def cells(change: float) -> tuple[str, ...]:
        share = number(100 * change / total, 0) if has_shares else MISSING
        return (
            signed(change, decimals),
            signed(percent.between(before, before + change)[0], 2),
            share,
        )

    pieces = zip(composition.pieces, changes, strict=True)
    rows: list[Row] = [(_name(p, "index.html"), p.method, *cells(change)) for p, change in pieces]
    rows.append((Cell("Indirect total", href=f"{d.method}.html"), "", *cells(total)))
    columns = ("Part", "Adjusted by", f"Change ({units})", "Percentage points", "Share (%)")
    note = "Changes include the weights. A part that moved against the total has a negative share."
    caption = f"Each part’s share in the change from {d.end + -1} to {d.end}"
    return Table(caption, columns, tuple(rows), (2, 3, 4), note)


def _stability(composition: Composition, spans: SlidingSpans | NotComputed) -> Iterator[Table]:
    if isinstance(spans, NotComputed):
        return
    pairs = zip(composition.pieces, spans_of_parts(spans), strict=True)
    rows: dict[str, Row] = {
        piece.id: (
            Cell(piece.title, href=f"../{piece.id}/compare.html"),
            *trial_tables.shares(own),
            own.verdict,
        )
        for piece, own in pairs
    }
    note = "On the total’s spans. To improve the total, start with its large, unstable parts."
    columns = ("Part", *trial_tables.SHARES, "Reliable?")
    yield Table("Stability of the parts", columns, tuple(rows.values()), (1, 2, 3, 4), note)
