import random
from datetime import date

import pytest

from sitegen.core.config.settings import Signoff
from sitegen.review.signoffs import deciding, judged, standing, state_of

NOW, THEN = "aaaaaaaa", "bbbbbbbb"


@pytest.mark.parametrize(
    ("state", "decisions"),
    [
        ("accepted", ["accepted", "OK", "Approved, with doubts", "yes"]),
        ("rejected", ["rejected", "REJECT: a typo", "No", "not approved", "not-ok"]),
        ("undecided", ["pending", "rejcted", "no objection", "not", "?", "unaccepted"]),
        ("out of date", ["out of date"]),
        ("", [""]),
    ],
)
def test_what_a_decision_means(state, decisions):
    assert {state_of(decision) for decision in decisions} == {state}


@pytest.mark.parametrize("seed", range(40))
def test_each_reviewers_last_word_counts_and_a_rejection_wins(seed):
    choose, history, last = random.Random(seed).choice, [], {}
    for _ in range(1 + seed % 7):
        name, mark = choose(["A b", "a  B", "C"]), choose([NOW, THEN])
        word = choose(["accepted", "rejected", "pending"])
        history.append(Signoff(name=name, date=date(2026, 1, 1), decision=word, fingerprint=mark))
        if mark == NOW:
            last[name == "C"] = word
    ranked = [word for word in ("rejected", "accepted", "pending") if word in last.values()]
    assert deciding(standing(judged(history, [NOW]))).status == [*ranked, "out of date"][0]
