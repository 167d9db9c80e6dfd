"""The index's sentence on the gaps to published figures."""

from types import SimpleNamespace

import pytest

from sitegen.pages.common.reproduction import overall


@pytest.mark.parametrize(
    ("gaps", "ending"),
    [
        ([0.023], "is 2.3%, for the one series that has both."),
        ([0.023, 0.05], "is 5%, among the 2 series that have both."),
        ([0.002, 0.05], "both. Every period is within 1% for 1 of them."),
        ([0.0, 0.0005], "both. Every period is within 0.1% for 2 of them."),
        ([0.0, 0.002, 0.05], "is within 0.1% for 1, and within 1% for 2 of them."),
    ],
)
def test_the_sentence_gives_the_largest_gap_and_no_count_of_zero(gaps, ending):
    summaries = [SimpleNamespace(reproduction=SimpleNamespace(largest=gap)) for gap in gaps]
    assert overall([*summaries, SimpleNamespace(reproduction=None)]).endswith(ending)


def test_there_is_no_sentence_without_published_figures():
    assert overall([SimpleNamespace(reproduction=None)]) == ""
