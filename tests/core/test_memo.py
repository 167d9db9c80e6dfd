import weakref

from sitegen.core.system.memo import once_each


class Record:
    pass


def test_a_result_is_computed_once_and_goes_with_its_record():
    result_of = once_each(lambda record: Record())
    first, second = Record(), Record()
    assert result_of(first) is result_of(first) is not result_of(second)
    kept, lost = weakref.ref(result_of(first)), weakref.ref(result_of(second))
    del second
    assert kept() is not None
    assert lost() is None
