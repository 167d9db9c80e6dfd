"""The checks of Shiskin and Eisenpress (1958). Their tables are tested with Method II."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import pearsonr

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.diagnostics.book import census_checks as checks
from sitegen.diagnostics.common.additive_components import additive_components
from sitegen.methods.census import SiRatios
from sitegen.review.adjustment.decomposing import decompose
from tests.methods.census import paper
from tests.support.projects import invented


def test_averages_of_ratios_are_the_papers():
    printed = [107.3, 104.9, 100.7, 98.7, 88.8, 108.0, 108.3, 93.6, 101.5, 92.6, 102.4, 91.6]
    found = checks.season_averages(paper.table(2), paper.original().seasons, 12)
    np.testing.assert_allclose(found, printed, atol=0.05)


@pytest.mark.parametrize(("mode", "links"), [("multiplicative", [200, 75]), ("additive", [2, -1])])
def test_link_relatives(mode, links):
    values = np.array([2.0, 4.0, 3.0])
    found = checks.link_relatives(SiRatios(mode, values, values, values))
    np.testing.assert_array_equal(found.factors, [np.nan, *links])


@pytest.mark.parametrize("start", ["2003-01", "2003-12", "2003-Q3"])
def test_yearly_correlations_are_pearsons(start):
    parts = additive_components(
        sitegen.adjust(invented(start=start, years=20), "census-2", transform="log")
    )
    found = checks.yearly_correlations(parts)
    assert found.years.tolist() == list(range(2004, 2023))
    for place, year in enumerate(found.years):
        own = parts.years[1:] == year
        test = pearsonr(np.diff(parts.seasonal)[own], np.diff(parts.irregular)[own])
        assert found.irregular[place] == pytest.approx(test.statistic)
    # The usual table's 5% points, for 10 and 2 degrees of freedom.
    assert found.limit == pytest.approx({12: 0.576, 4: 0.950}[parts.frequency], abs=5e-4)


def test_a_seasonal_left_in_the_irregular_is_found():
    parts = additive_components(sitegen.adjust(invented(years=20), "census-2", transform="log"))
    sound = checks.yearly_correlations(parts)
    assert sound.significant(sound.raw_seasonal).all()
    assert sound.significant(sound.irregular).sum() <= 2
    left = checks.yearly_correlations(replace(parts, irregular=parts.irregular + parts.seasonal))
    assert left.significant(left.irregular).all()


def test_the_false_alarm_rates_are_those_that_the_book_warns_of():
    rng, series, rates = np.random.default_rng(0), invented(years=20), []
    settings = Settings(transform="log", trading_day=False, easter=False)

    def correlations(logs):
        d = decompose(replace(series, values=np.exp(logs)), "census-2", settings)
        return checks.yearly_correlations(additive_components(d))

    for noise in rng.normal(0, 0.01, (100, 240)):
        none, stable = (
            correlations(noise),
            correlations(noise + np.tile(rng.normal(0, 0.1, 12), 20)),
        )
        rates.append([none.significant(none.raw_seasonal), stable.significant(stable.irregular)])
    np.testing.assert_allclose(np.mean(rates, axis=(0, 2)), [0.7, 0.1], atol=0.03)
