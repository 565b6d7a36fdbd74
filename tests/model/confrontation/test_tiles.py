import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from sirqs_gt.model.confrontation import level_search, tiles
from sirqs_gt.model.confrontation.distance_search import Search
from sirqs_gt.model.confrontation.search_graph import search_graph
from sirqs_gt.model.runtime.threads import KernelThreads
from sirqs_gt.model.setup.links import to_matrix
from tests.batches import network_of

COUNT = 35_000  # Several blocks, and enough for threads.


def beat(edges):
    return network_of(COUNT, np.random.default_rng(1).integers(COUNT, size=(edges, 2))).whole.beat


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("edges", "segment"), [(COUNT, 2**10), (5 * COUNT, 6000)])
def test_a_search_by_tiles_equals_scipy(monkeypatch, edges, segment, threads):
    calls = []
    monkeypatch.setattr(tiles, "SEGMENT", segment)
    monkeypatch.setattr(
        level_search, "gather_from_tiles", lambda *all: calls.append(tiles.gather_from_tiles(*all))
    )
    links, total = beat(edges), np.zeros(COUNT, np.uint32)
    graph, search = search_graph(links), Search(COUNT, KernelThreads(threads, COUNT))
    for count in (64, 100, 1):
        sources = np.random.default_rng(count).integers(COUNT, size=count).astype(np.uint32)
        hops = shortest_path(to_matrix(links), unweighted=True, indices=sources)
        search.to_all(graph, sources, total)
        assert np.array_equal(total, np.where(hops < np.inf, hops, 0).sum(axis=0))
        search.to_nearest(graph, sources, total)
        assert np.array_equal(total, np.nan_to_num(hops.min(axis=0), posinf=0))
    assert calls


def test_only_a_huge_graph_with_memory_to_spare_gets_tiles(monkeypatch):
    links = beat(COUNT)
    assert tiles.tiles_of(links) is None
    monkeypatch.setattr(tiles, "SEGMENT", 2**10)
    assert tiles.tiles_of(links).offsets[-1] == links.offsets[-1]
    monkeypatch.setattr(tiles, "available_bytes", lambda: links.targets.nbytes)
    assert tiles.tiles_of(links) is None
