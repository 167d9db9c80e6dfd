from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from sitegen.diagnostics.stability.revision_policies import PolicyReplay
from sitegen.publish import plan
from sitegen.review.pipeline import adjust_series
from sitegen.review.releases.revision_policies import with_policy_replay
from tests.support.projects import invented, rows, run, with_values, write_series
from tests.support.releases import build, configure, results, shorter
from tests.support.sites import broken_links

SALES = invented(start="2010-Q1", years=9)
STATED = 'transform = "log"\narima = "(0 1 1)(0 1 1)"\ntrading_day = false\neaster = false\n'
REPLAY = ("revisions.policies=true", "revisions.years=2")


def replayed(source, series, *overrides, more=""):
    configure(source, more=STATED + more)
    for each in series:
        write_series(source, each)
    entry = plan.load(source, (*REPLAY, *overrides)).entries[-1]
    return with_policy_replay(adjust_series(entry)).extra(PolicyReplay)


@pytest.mark.parametrize("policy", ["factors", "parameters"])
def test_the_replay_is_what_the_commands_give_release_by_release(tmp_path, policy):
    def adjusted(back, name):
        write_series(tmp_path, shorter(SALES, back) if back else SALES)
        return np.array(
            [
                float(row["adjusted"])
                for row in rows(
                    run("adjust", tmp_path, "--jobs", 1, "--set", f"frozen={name}").stdout
                )
            ]
        )

    found, releases = replayed(tmp_path, [SALES]).histories[policy], []
    today = adjusted(0, "off")
    for back in range(8, -1, -1):
        if back in (8, 3):
            write_series(tmp_path, shorter(SALES, 8 if back == 8 else 4))
            assert run("freeze", tmp_path, "--jobs", 1).exit_code == 0
        releases.append(adjusted(back, policy))
    changes = [100 * np.diff(each) / each[:-1] for each in releases]
    largest = [np.abs(new[-5:-1] - old[-4:]).max() for old, new in pairwise(changes)]
    np.testing.assert_allclose(found.largest, largest, 0, 1e-9)
    first = np.array([each[-1] for each in releases[1:]])
    assert found.score.level_distance == pytest.approx(100 * np.abs(today[-8:] / first - 1).mean())
    assert (found.largest > 1e-9).sum() == (1 if policy == "factors" else 8)


def test_no_release_sees_later_data_and_a_horizon_holds(tmp_path):
    plain = replayed(tmp_path, [SALES]).histories
    other = replayed(tmp_path, [with_values(SALES, {35: 2 * SALES.values[35]})]).histories
    assert list(plain) == ["factors", "nothing", "parameters", "outliers", "off"]
    for policy, history in plain.items():
        assert history.largest[:-1].tolist() == other[policy].largest[:-1].tolist()
    kept = replayed(tmp_path, [SALES], "revise=0", 'revisions.policies=["Last outliers"]')
    assert list(kept.histories) == ["last-outliers", "off"]
    assert {each.score.largest_revision for each in kept.computed} == {0}


def test_an_indirect_total_of_two_equal_parts_scores_as_one_of_them(tmp_path):
    gappy = with_values(SALES, {31: np.nan})
    total = '[aggregates.total]\nparts = ["a", "b"]\n[series.total]\nmethods = ["indirect"]\n'
    parts = [replace(gappy, id=id_) for id_ in "ab"]
    summed, one = replayed(tmp_path / "sum", parts, more=total), replayed(tmp_path / "one", [gappy])
    assert len(summed.computed) == 5
    for ours, theirs in zip(summed.computed, one.computed, strict=True):
        assert vars(ours.score) == pytest.approx(vars(theirs.score))


def test_the_pages_show_the_replay_or_why_there_is_none(tmp_path, out):
    configure(source := tmp_path / "source", more=STATED)
    write_series(source, SALES)
    write_series(source, invented("short", "2010-Q1", 4))
    build(source, out, "--set", REPLAY[0], "--set", REPLAY[1])
    scores = results(out, "sales")["summary"]["policies"]
    for page in ("series/sales/compare.html", "methods.html"):
        text = (out / page).read_text()
        assert (
            all(f"{score['change_revision']:.3f}" in text for score in scores) and len(scores) == 5
        )
    assert "more than 4 years" in (out / "series/short/compare.html").read_text()
    assert broken_links(out) == []
