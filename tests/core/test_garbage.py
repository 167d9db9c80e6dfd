import gc

import pytest

from sitegen.core.system.garbage import seldom_collected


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
