import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.legend import Legend

import sirqs_gt as sq
from sirqs_gt.drawing.network.palette import are_block_numbers
from sirqs_gt.drawing.network.part import Part
from sirqs_gt.drawing.network.simple_graph import points_of
from sirqs_gt.model.setup.vertices import Vertices
from tests.drawing.network.test_edge_sets import SQUARE, G
from tests.drawing.network.test_stills import texts_of
from tests.drawing.support import assert_nothing_is_clipped, legend_of
from tests.graphs import graph_of


def diameters_of(drawing):
    """Return the width in points of each vertex, from the least."""
    drawing.figure.draw_without_rendering()
    (vertices,) = (each for each in drawing.ax.collections if each.get_zorder() == 2)
    pixels = [
        np.ptp(drawing.ax.transData.transform(p.vertices)[:, 1]) for p in vertices.get_paths()
    ]
    return np.unique(np.round(72 * np.array(pixels) / drawing.figure.dpi, 1))


def test_sizes_are_points_or_data_with_a_key_that_matches():
    assert diameters_of(sq.draw(G, pos=SQUARE, vertex_size=9)).max() == pytest.approx(9, abs=0.3)
    drawing = sq.draw(G, pos=SQUARE, vertex_size=[0, 10, 10, 40])
    (key,) = drawing.ax.findobj(Legend)
    assert texts_of(key) == ["0", "10", "40"]
    marks = [line.get_markersize() for line in key.get_lines()]
    assert all(np.abs(diameters_of(drawing) - mark).min() < 0.3 for mark in marks)
    assert_nothing_is_clipped(drawing)


def test_edges_take_a_colour_and_a_width_or_data_with_a_key():
    edges = sq.draw(G, pos=SQUARE, edge_color="0.8", edge_width=2).ax.collections[0]
    assert np.allclose(edges.get_edgecolors()[:, :3], 0.8, atol=0.01)
    assert np.allclose(edges.get_linewidths(), 2)
    drawing = sq.draw(G, pos=SQUARE, edge_color="w", edge_width=G.ep.w, cmap="gray")
    edges, (bar,) = drawing.ax.collections[0], drawing.ax.child_axes
    by_width = edges.get_edgecolors()[np.argsort(edges.get_linewidths()), 0]
    assert by_width == pytest.approx([0, 0.5, 1], abs=0.01)
    assert (bar.get_xlabel(), bar.get_xlim(), legend_of(drawing)) == (
        "w",
        (0.2, 1),
        ["w 0.2", "w 1"],
    )
    assert legend_of(sq.draw(G, pos=SQUARE, edge_color="kind")) == ["kind $a", "kind b"]


def test_color_takes_a_results_columns_and_any_map(karate, colour_at):
    result = sq.simulate(karate, steps=1, seed=1)
    result.vertices["own_count"] = np.arange(34) % 2
    drawing = sq.draw(result, color="own_count", cmap="viridis", seed=0)
    shown = colour_at(drawing, points_of(drawing.pos)[:2])
    assert np.allclose(shown, colormaps["viridis"]([0.0, 1.0])[:, :3], atol=0.01)
    assert drawing.ax.child_axes[0].get_xlabel() == "Own count"
    red = G.new_vp("vector<double>", val=[1, 0, 0, 1])
    assert np.allclose(colour_at(sq.draw(G, color=red, pos=SQUARE), SQUARE), to_rgb("red"))
    objects = G.new_vp("object", vals=[{1}, {1}, None, "a"])
    assert legend_of(sq.draw(G, color=objects, pos=SQUARE)) == ["(no value)", "a", "{1}"]


def test_block_numbers_get_a_legend_and_amounts_a_bar(karate):
    numbers = np.array([700, 100, 30])[np.arange(34) % 3]
    with pytest.warns(sq.SIRQSWarning, match="names of blocks"):
        assert legend_of(sq.draw(karate, color=numbers, seed=0)) == ["30", "100", "700"]
    assert sq.draw(karate, color=numbers, limits=(0, 700), seed=0).ax.child_axes
    cliques = graph_of(100, [(a, b) for a in range(100) for b in range(a) if a // 5 == b // 5])
    assert are_block_numbers(np.arange(100) // 5, Part(Vertices(cliques), None, None, None))
    blogs = Part(Vertices(sq.load_network("polblogs")), None, None, None)
    assert not are_block_numbers(blogs.simple.degrees, blogs)


def test_the_key_has_only_what_is_drawn(karate):
    state = sq.SIRQSState(
        karate, supervisors=[0, 0, 1], spreaders=[2], engine="monte-carlo", seed=1
    )
    drawing = sq.draw(state, vertex_size=60, seed=0)
    assert texts_of(drawing.ax) == []
    assert legend_of(drawing) == ["S ignorant", "I spreader", "supervisor", "two or more"]
    (rings,) = (each for each in drawing.ax.collections if each.get_gid() == "supervisors")
    assert len(rings.get_offsets()) == 3


def test_hubs_in_a_dense_core_keep_their_labels():
    g = sq.load_network("ba:n=250,m=3,seed=1")
    hubs = np.argsort(-g.get_total_degrees(range(250)))[:8].tolist()
    assert len(sq.draw(g, labels=hubs, vertex_size=9, seed=0, width="column").ax.texts) == 8


def test_the_key_does_not_squeeze_a_panel(state):
    def height(**options):
        drawing = sq.draw(state, ax=sq.new_figure(1, 2)[1][0], seed=0, **options)
        assert_nothing_is_clipped(drawing)
        return np.ptp(drawing.ax.transData.transform(points_of(drawing.pos))[:, 1])

    assert height() > 0.8 * height(legend=False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cmap": "viridis"}, "cmap would be ignored"),
        ({"color": "I", "cmap": "virdis"}, "Did you mean 'viridis'"),
        ({"vertex_size": 0}, "above 0"),
        ({"vertex_size": "name"}, "a number for each vertex"),
        ({"edge_color": "rde"}, "neither a colour"),
        ({"edge_width": [1, 2]}, "each of the 78 edges"),
        ({"edge_width": 1, "weights": "w"}, "weights would be ignored"),
    ],
)
def test_bad_styles_are_refused(state, options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.draw(state, **options)
