import numpy as np
import pytest

from sirqs_gt.errors import ResourceError
from sirqs_gt.model.confrontation import distance_search
from sirqs_gt.model.confrontation.distance_search import Search, by_powers_of_two
from sirqs_gt.model.confrontation.search_graph import search_graph
from sirqs_gt.model.runtime.threads import KernelThreads
from tests.batches import network_of
from tests.model.confrontation.shapes import COUNT, SHAPES, beat_of, hops_of


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_either_search_equals_scipy(shape, long):
    beat, search = beat_of(shape), Search(COUNT, KernelThreads(1, COUNT))
    graph, total = search_graph(beat)._replace(is_long=long), np.full(COUNT, 9, np.uint32)
    # One word, two, a wide search, and several; alone on their vertices, and crowded.
    for count, among in ((1, COUNT), (64, 40), (65, COUNT), (200, COUNT), (900, 30), (1500, COUNT)):
        sources = np.random.default_rng(count).integers(among, size=count).astype(np.uint32)
        hops = hops_of(shape)[sources]
        search.to_all(graph, sources, total)
        assert np.array_equal(total, np.where(hops < np.inf, hops, 0).sum(axis=0))
        search.to_nearest(graph, sources, total)
        assert np.array_equal(total, np.nan_to_num(hops.min(axis=0), posinf=0))


def test_threads_and_a_lack_of_memory_change_no_sum(monkeypatch):
    count, random = 140_000, np.random.default_rng(1)
    graph = network_of(count, random.integers(count, size=(2 * count, 2))).whole.search_graph
    sources, totals = random.integers(count, size=200).astype("u4"), np.zeros((2, count), "u4")
    wide, narrow = (Search(count, KernelThreads(threads, count)) for threads in (2, 1))
    wide.to_all(graph, sources, totals[0])
    monkeypatch.setattr(distance_search, "available_bytes", lambda: 2**25)
    narrow.to_all(graph, sources, totals[1])
    assert (list(wide._by_words), list(narrow._by_words)) == ([8], [1])
    assert np.array_equal(*totals)


def test_threads_share_the_sources_of_a_long_graph():
    count = 40_000
    graph = network_of(count, np.c_[np.arange(count - 1), np.arange(1, count)]).whole.search_graph
    sources, total = np.array([0, 7, 7, 900, count - 1], np.uint32), np.zeros(count, np.uint32)
    Search(count, KernelThreads(3, count)).to_all(graph, sources, total)
    assert graph.is_long
    assert np.array_equal(total, np.abs(np.arange(count) - sources[:, np.newaxis]).sum(axis=0))


def test_a_vertex_is_counted_by_the_binary_digits_of_its_supervisors():
    found = by_powers_of_two(np.array([7, 3, 7, 7, 7, 7, 4, 4, 4, 4]))
    assert [(power, chosen.tolist()) for power, chosen in found] == [(0, [3, 7]), (2, [4, 7])]


def test_sums_that_would_overflow_are_refused():
    count = 200_000
    graph = network_of(count, np.c_[np.arange(count - 1), np.arange(1, count)]).whole.search_graph
    with pytest.raises(ResourceError, match="distance-sample"):
        Search(count, KernelThreads(1, count)).to_all(
            graph, np.zeros(22_000, np.uint32), np.zeros(count, np.uint32)
        )
