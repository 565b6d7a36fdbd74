import numpy as np
import pytest

from sirqs_gt.model.confrontation.search_graph import search_graph
from sirqs_gt.model.setup.links import to_matrix
from tests.model.confrontation.shapes import SHAPES, beat_of, hops_of


@pytest.mark.parametrize("shape", SHAPES)
def test_it_is_the_same_graph_with_its_components_and_depth(shape):
    beat, hops = beat_of(shape), hops_of(shape)
    graph = search_graph(beat)
    assert (to_matrix(graph.links)[graph.number][:, graph.number] != to_matrix(beat)).nnz == 0
    assert np.array_equal(graph.components[:, None] == graph.components, hops < np.inf)
    assert set(graph.components) == set(range(graph.component_count))
    assert graph.depth <= hops[hops < np.inf].max() <= 2 * graph.depth
    assert graph.is_long == (shape in ("path", "dumbbell"))
