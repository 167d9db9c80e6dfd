import errno
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from sitegen.core.errors import explain
from sitegen.core.system import shelf

RECORDS = [b"%05d" % number * 2000 for number in range(8)]


def reads_right(kept, places):
    return all([kept.get(place) for place in places] == RECORDS for _ in range(300))


@pytest.fixture(params=[1, 25_000, 10**6], ids=["on disk", "moved to disk", "in memory"])
def filled(request, monkeypatch):
    monkeypatch.setattr(shelf, "_IN_MEMORY", request.param)
    kept = shelf.Shelf()
    return kept, [kept.put(record) for record in RECORDS]


def test_each_thread_gets_the_record_that_it_asked_for(filled):
    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(lambda _: reads_right(*filled), range(4)))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_so_does_a_forked_process(filled):
    if (child := os.fork()) == 0:
        os._exit(not reads_right(*filled))
    assert (reads_right(*filled), os.waitpid(child, 0)[1]) == (True, 0)


def test_a_full_disk_is_named(monkeypatch):
    def full(*arguments, **named):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(OSError, match="No space") as caught:
        shelf.Shelf().put(bytes(2**20))
    assert explain(caught.value).startswith(f"{tempfile.gettempdir()}: No space")
