"""init and serve, as a new user meets them."""

import json
import re
import signal
import socket
import time
from http.client import HTTPConnection

import pytest

from sitegen.publish import plan
from sitegen.publish.serve.preview import STATE
from tests.support.projects import files_of, invented, rows, run, write_series
from tests.support.releases import build, configure, start


def test_the_starter_builds_and_so_does_every_setting_that_it_suggests(tmp_path, out):
    project = tmp_path / "my project"
    assert run("init", project).exit_code == 0
    build(project, out, "--methods", "x12", "--set", "option_study=false")
    assert [row["grade"] for row in rows((out / "summary.csv").read_text())] == ["good"] * 2
    config = project / "sitegen.toml"
    config.write_text(re.sub(r"(?m)^# (?=[\w.]+ = |\[)", "", config.read_text()))
    assert plan.load(project).entries[1].settings.methods == ("x12", "long")
    build(project, out)


def test_init_writes_nothing_among_other_files(source):
    before = files_of(source)
    assert (run("init", source).exit_code, files_of(source)) == (2, before)


class Served:
    def __init__(self, process):
        line = next(line for line in process.stderr if line.startswith("open:"))
        self.port = int(re.search(r"http://127.0.0.1:(\d+)/", line)[1])

    def get(self, path, **headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=30)
        connection.request("GET", path, headers=headers)
        answer = connection.getresponse()
        return answer.status, answer.read().decode()

    def state(self):
        return json.loads(self.get(STATE)[1])

    def after(self, edit):
        before, limit = self.state(), time.time() + 120
        edit()
        while (now := self.state()) == before and time.time() < limit:
            time.sleep(0.05)
        return now["edition"] != before["edition"], "\n".join(now["errors"])


@pytest.fixture
def served(tmp_path, out):
    configure(tmp_path / "source", ["x11"])
    write_series(tmp_path / "source", invented("gas", "2001-Q1"))
    with start("serve", tmp_path / "source", "-o", out, "--port", 0) as process:
        try:
            yield Served(process)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
        finally:
            process.kill()


def test_an_edit_is_shown_and_a_bad_one_keeps_the_last_good_site(served, tmp_path, out):
    source = tmp_path / "source"
    assert served.after(lambda: (source / "gas.md").write_text("A cold winter.")) == (True, "")
    assert all(word in served.get("/series/gas/")[1] for word in ("A cold winter", "reload.js"))
    assert "reload.js" not in (out / "series/gas/index.html").read_text()
    for name, bad in (("sitegen.toml", "[defaults]\nmethod = 3"), ("gas.csv", "period,value\n2")):
        file, site = source / name, files_of(out)
        good = file.read_text()
        reloads, errors = served.after(lambda file=file, bad=bad: file.write_text(bad))
        assert (reloads, name in errors, files_of(out)) == (False, True, site)
        assert served.after(lambda file=file, good=good: file.write_text(good)) == (True, "")


def test_only_the_site_is_served_and_only_under_this_machines_name(served, out):
    assert served.get("/summary.csv") == (200, (out / "summary.csv").read_bytes().decode())
    for path in (
        "/../source/gas.csv",
        "/%2e%2e/source/gas.csv",
        "/.sitegen/lock",
        "/series",
        "/%00",
    ):
        assert served.get(path)[0] == 404
    assert served.get("/", Host="example.test")[0] == 403


def test_a_port_in_use_is_a_wrong_call(source, out):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", source, "-o", out, "--port", taken.getsockname()[1])
    assert (result.exit_code, "--port" in result.stderr, out.exists()) == (2, True, False)
