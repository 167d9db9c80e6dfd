"""The option study: a section for each setting, with any advice and its lines of TOML."""

from collections.abc import Callable, Iterator

from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.grading.option_study import CLEAR_POINTS, Experiment, OptionStudy, lothian
from sitegen.diagnostics.stability.sliding_spans import LEAST_RANGE, SlidingSpans
from sitegen.diagnostics.statistics.spectral_peaks import spectrum_left
from sitegen.figures.comparison.option_study import trading_day_spectra
from sitegen.pages.common.outcomes import subject_of
from sitegen.pages.common.views import Block, Chapter, Facts, Link, LinkedParagraph, Listing, Table
from sitegen.pages.common.wording import number
from sitegen.pages.comparison import trial_tables
from sitegen.pages.diagnostics.sliding_spans import scale_free
from sitegen.pages.diagnostics.statistics import p_text
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.changed_settings import toml_lines

ANCHOR = "option-study"
_TITLES = {
    "seasonal-filter": "Seasonal filter",
    "trading-day": "Trading-day adjustment",
    "extension": "Extension by forecasts and backcasts",
    "span": "A shorter span",
    "transform": "Logs or none",
}
_LOTHIAN_YEARS = 15


def in_brief(review: Review) -> Iterator[Block]:
    if (study := review.extra(OptionStudy)) is None:
        return
    opening = f"The option study of {review.primary.title}"
    links = tuple(
        Link(f"{_TITLES[each.name].lower()} ({each.advice.trial.label})", f"#option-{each.name}")
        for each in study.experiments
        if each.advice
    )
    if links:
        yield LinkedParagraph(f"{opening} advises a change of settings:", links)
    else:
        link = Link("what was tried", f"#{ANCHOR}")
        noisy = " The adjustment is unstable under every one, so read single changes with caution."
        text = f"{opening} found no clearly better setting.{noisy * _is_hopeless(study)} See"
        yield LinkedParagraph(text, (link,))


def _is_hopeless(study: OptionStudy) -> bool:
    every = (trial.spans for each in study.experiments for trial in each.trials)
    return {spans.verdict for spans in every if isinstance(spans, SlidingSpans)} == {"unlikely"}


def chapters(review: Review) -> Iterator[Chapter]:
    primary = review.primary
    if (study := review.extra(OptionStudy)) is None or primary.assessment is None:
        if review.settings.option_study and primary.status == "ok" and not primary.prepared:
            text = f"{primary.title} has no settings of its own to try. List another method first."
            yield Chapter(ANCHOR, "Option study", (text,))
        return
    spans = primary.assessment.spans
    yield Chapter(ANCHOR, "Option study", tuple(_introduction(review, study, spans)))
    for each in study.experiments:
        blocks = (*_table(review, each), *_EVIDENCE[each.name](review, each))
        yield Chapter(f"option-{each.name}", _TITLES[each.name], blocks)
    if study.tables is not None and isinstance(spans, SlidingSpans):
        yield Chapter("option-trend", "Adjusted series or trend", tuple(_trend(spans)))


def _introduction(
    review: Review, study: OptionStudy, spans: SlidingSpans | NotComputed
) -> Iterator[Block]:
    yield (
        f"{review.primary.title} was run again with one setting changed at a time. Nothing was "
        "changed for you, and each piece of advice stands alone: take one, and build again. "
        "option_study = false leaves the study out."
    )
    yield (
        f"{trial_tables.KEY} A rigid filter is always stable, so a change is advised only if it "
        "leaves no seasonality or trading-day effects and shows no new break. It must also cut S + "
        f"MM by a third and by {CLEAR_POINTS:g} points, or remove an effect that is clearly left "
        "now."
    )
    if isinstance(spans, NotComputed):
        return
    yield from scale_free(spans.percent)
    text = f"Refit level, unless a row names another: {spans.hold.value}."
    if spans.factor_range < LEAST_RANGE:
        text += " The seasonal is so small that few periods are flagged under any setting."
    if study.tables is not None and all(each.name != "span" for each in study.experiments):
        text += " No shorter span was tried: that takes flags which cluster in the early years."
    yield text


def _table(review: Review, experiment: Experiment) -> Iterator[Block]:
    advice = experiment.advice
    caption = f"Advised: {advice.trial.label}" if advice else "No change is advised"
    yield from trial_tables.side_by_side(
        caption, experiment.trials, advice.trial if advice else None
    )
    if advice is not None:
        shared = " This changes the variant for every series that lists it."
        yield (
            f"{advice.reason} To take it, put these lines in sitegen.toml, within the same table "
            "if it is there "
            f"already.{shared * bool(review.job_inputs.variant(review.primary.method))}"
        )
        yield Listing(toml_lines(review, advice.trial.changes))


def _filters(review: Review, _: Experiment) -> Iterator[Block]:
    study, d = review.extra(OptionStudy), review.primary.decomposition
    assert study and study.tables and d
    ratio = study.tables.moving_seasonality.ratio
    yield Facts(
        (
            ("Moving seasonality ratio", number(ratio, 2)),
            ("Filter by Lothian’s rule", lothian(ratio)),
        )
    )
    longer = f" It was made for series under {_LOTHIAN_YEARS} years, and this one is longer."
    yield (
        "The ratio sets the irregular’s yearly change against the seasonal’s. The rule takes 3x3 "
        "from 2.3, 3x5 from 4.1, 3x9 from 5.2 to 6.5, and otherwise the stable filter."
        f"{longer * (len(d) >= _LOTHIAN_YEARS * d.frequency)} Each filter is tried on spans of "
        "the length that suits it, and is not advised if fewer fit than now."
    )


def _trading_day(review: Review, experiment: Experiment) -> Iterator[Block]:
    made = [trial for trial in experiment.trials if trial.statistics]
    tests = (
        (t.label, t.statistics["trading_day_f"], t.statistics["trading_day_peaks"]) for t in made
    )
    rows = tuple(
        (label, number(f.value, 1), p_text(f), number(peaks.value, 0)) for label, f, peaks in tests
    )
    note = (
        "F tests whether the irregular follows the weekdays. Findley et al. (1990) trust it alone "
        "only above about 15; below that, weigh it with the spectrum and the stability."
    )
    columns = ("Adjustment", "F", "p-value", "Trading-day peaks")
    yield Table("Trading-day effects in the irregular", columns, rows, (1, 2, 3), note)
    spectra = [(t.label, left) for t in made if t.result and (left := spectrum_left(t.result))]
    if spectra:
        yield trading_day_spectra(spectra, subject_of(review))


def _extension(*_: object) -> Iterator[Block]:
    yield (
        "Forecasts and backcasts let the ends use more nearly symmetric filters. The rows that "
        "extend each way are one adjustment, tested with the model’s coefficients held at those of "
        "the whole series, which flatters it, and estimated again in each span. Only the row at "
        "the same refit level as the one in use can be advised."
    )


def _span(*_: object) -> Iterator[Block]:
    yield (
        "Most flagged periods lie in the early years of the spans, so a later start was tried. Its "
        "spans are shortened until four fit. Earlier periods would no longer be adjusted."
    )


def _transform(review: Review, _: Experiment) -> Iterator[Block]:
    d = review.primary.decomposition
    reasons = [choice.reason for choice in (d.choices if d else ()) if choice.name == "Transform"]
    text = "Take logs if the seasonal swing grows with the level, and none if it is fixed."
    yield " ".join([text, *reasons])


def _trend(spans: SlidingSpans) -> Iterator[Block]:
    rows = (
        ("Adjusted series", *trial_tables.shares(spans)),
        (
            "Trend",
            *(f"{m.share:.1f}" for m in (spans.trend, spans.trend_change, spans.trend_annual)),
        ),
    )
    columns = ("Estimate", "Factors or levels (%)", *trial_tables.SHARES[1:])
    yield Table("Flagged periods", columns, rows, (1, 2, 3))
    short = _steadier(spans.change.share, spans.trend_change.share)
    long = _steadier(spans.annual.share, spans.trend_annual.share)
    yield (
        f"Changes on the period before are {short}, and those on the year before are {long}. A "
        "trend usually gains on the first and loses on the second. This is a choice of what to "
        "quote, and needs no setting."
    )


def _steadier(adjusted: float, trend: float) -> str:
    if adjusted == trend:
        return "flagged equally often in both"
    return f"more stable in the {'trend' if trend < adjusted else 'adjusted series'}"


_EVIDENCE: dict[str, Callable[[Review, Experiment], Iterator[Block]]] = {
    "seasonal-filter": _filters,
    "trading-day": _trading_day,
    "extension": _extension,
    "span": _span,
    "transform": _transform,
}
