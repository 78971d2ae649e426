"""The collector is put off, and no garbage is kept for good."""

import gc
import weakref

import pytest

from parsewright.lsp.wire.garbage import Collector


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture(autouse=True)
def collector_as_it_was():
    was_enabled = gc.isenabled()
    yield
    (gc.enable if was_enabled else gc.disable)()


def test_what_was_built_and_dropped_is_collected_in_a_lull_and_not_before():
    collector = Collector()
    gc.collect()
    with collector.building():
        built = [Cycle() for _ in range(250_000)]
    first = weakref.ref(built[0])
    del built
    collector.collect_if_due(0.1)
    assert first() is not None
    collector.collect_if_due(10)
    assert first() is None


def test_collecting_goes_on_when_the_last_builder_has_ended_or_failed():
    collector = Collector()
    with pytest.raises(KeyError), collector.building():
        with collector.building():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
