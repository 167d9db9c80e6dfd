import os
import time

from sitegen.publish.execution.runner import Runner
from sitegen.publish.exports.csv_files import to_csv
from tests.support.projects import files_of, run


def reason(job, text):
    return text


def test_results_keep_their_order_and_an_error_costs_one_job():
    results = list(Runner(2).run(int, reason, [*map(str, range(20)), "x", "21"]))
    assert results[:20] + results[21:] == [*range(20), 21]
    assert "ValueError" in results[20]


def test_a_worker_that_dies_is_reported_and_replaced():
    results = Runner(2).run(os._exit, reason, [3, 4, 5])
    assert [text.split(";")[0][-8:] for text in results] == ["status 3", "status 4", "status 5"]


def test_a_job_past_its_time_limit_costs_only_itself():
    late, after = Runner(1, time_limit=1).run(time.sleep, reason, [600, 0])
    assert ("--time-limit" in late, after) == (True, None)


def test_parallel_build_gives_the_same_files(source, tmp_path):
    sites = []
    for jobs in (1, 2):
        assert run("build", source, "-o", tmp_path / f"{jobs}", "--jobs", jobs).exit_code == 0
        sites.append(files_of(tmp_path / f"{jobs}") | {"manifest.json": b""})
    assert sites[0] == sites[1]


def test_text_in_a_csv_is_no_formula():
    assert to_csv([["=1+1", "@x", -1.5, None, float("nan"), "a"]]) == "'=1+1,'@x,-1.5,,,a\n"
