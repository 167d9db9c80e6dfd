import gc
import weakref

import pytest

from sitegen.core.system.garbage import seldom_collected, uncollected


@pytest.fixture(autouse=True)
def restored():
    usual = gc.get_threshold()
    yield
    gc.set_threshold(*usual)


@pytest.mark.parametrize(("own", "meanwhile"), [(700, 30_000), (0, 0), (10**6, 10**6)])
def test_builds_that_overlap_leave_the_users_threshold(own, meanwhile):
    gc.set_threshold(own)
    first, second = seldom_collected(), seldom_collected()
    first.__enter__(), second.__enter__()
    assert gc.get_threshold()[0] == meanwhile
    first.__exit__(None, None, None), second.__exit__(None, None, None)
    assert gc.get_threshold()[0] == own


class Cycle:
    def __init__(self):
        self.own = self


def test_garbage_of_uncollected_work_goes_in_a_full_collection():
    with uncollected():
        gone = weakref.ref(Cycle())
    gc.collect(1)
    assert gone() is not None and gc.isenabled()
    gc.collect()
    assert gone() is None


def test_what_the_user_has_frozen_stays_so():
    gc.freeze()
    try:
        with uncollected():
            pass
        assert gc.get_freeze_count() > 0
    finally:
        gc.unfreeze()
