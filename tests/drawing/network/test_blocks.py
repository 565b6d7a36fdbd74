import graph_tool
import numpy as np
import pytest
from graph_tool import Graph, GraphView

import sirqs_gt as sq
from sirqs_gt.common.compat import from_inference, number_from_graph_tool
from sirqs_gt.drawing.network import blocks, canvas, merged_picture, ring_picture
from sirqs_gt.drawing.network.simple_graph import points_of
from tests.drawing.network.test_stills import COLOURS, texts_of
from tests.drawing.support import assert_nothing_is_clipped, legend_of
from tests.graphs import graph_of

HALVES = np.repeat(["$west", "_east"], 17)


def named(drawing, gid):
    (found,) = (each for each in drawing.ax.collections if each.get_gid() == gid)
    return found


def runs_around(drawing, partition):
    """Count the stretches of one block, once around the ring."""
    x, y = points_of(drawing.pos).T
    in_order = np.asarray(partition)[np.argsort(np.arctan2(y, x))]
    return np.sum(in_order != np.roll(in_order, 1))


def test_a_ring_keeps_blocks_together_with_their_names_and_states(state, colour_at):
    drawing = sq.draw(state, blocks=HALVES)
    assert runs_around(drawing, HALVES) == 2
    assert sorted(texts_of(drawing.ax)) == ["$west", "3", "_east"]
    shown = colour_at(drawing, points_of(drawing.pos))
    assert np.allclose(shown, COLOURS[state.get_state().a], atol=0.01)
    edges = min(drawing.ax.collections, key=lambda each: each.get_zorder()).get_paths()
    assert len(edges) == 78
    assert all(len(path.vertices) > 4 for path in edges)
    assert_nothing_is_clipped(drawing)


def test_many_vertices_lie_in_rows_with_hubs_innermost(monkeypatch):
    monkeypatch.setattr(ring_picture, "MOST_BUNDLED_EDGES", 100)
    monkeypatch.setattr(canvas, "MOST_VECTOR_EDGES", 0)
    g, partition = sq.load_network("ba:n=400,m=2,seed=1"), np.arange(400) % 10
    with pytest.warns(sq.SIRQSWarning, match=r"a random 100 of the \d+ edges"):
        drawing = sq.draw(g, blocks=partition, width=2)
    radii, degrees = np.hypot(*points_of(drawing.pos).T), g.get_total_degrees(range(400))
    assert runs_around(drawing, partition) == 10
    assert radii[degrees > 15].mean() < radii[degrees == 2].mean() - 0.03


def test_a_nested_model_keeps_its_levels_and_a_crowded_one_rises_a_level(karate, monkeypatch):
    lowest, upper = np.arange(34) % 6, np.array([0, 1, 0, 1, 1, 0])
    model = from_inference("NestedBlockState")(karate, bs=[lowest, upper, np.zeros(2, int)])
    assert runs_around(sq.draw(karate, blocks=model), upper[lowest]) == 2
    assert len(texts_of(sq.draw(karate, blocks=model.get_levels()[0], merge_blocks=True).ax)) == 6
    monkeypatch.setattr(blocks, "_CROWDED", 5)
    with pytest.warns(sq.SIRQSWarning, match="6 blocks are too many.* the 2 larger"):
        assert texts_of(sq.draw(karate, blocks=model, merge_blocks=True).ax) == ["0", "1"]


@pytest.mark.parametrize(("most", "method"), [(1000, "nested stochastic"), (0, "modularity")])
def test_inferred_blocks_are_named_repeat_and_serve_as_groups(monkeypatch, most, method):
    monkeypatch.setattr(blocks, "MOST_BLOCK_MODEL_EDGES", most)
    cliques = [(a, b) for a in range(30) for b in range(a) if a // 10 == b // 10]
    g, found = graph_of(31, [*cliques, (0, 10), (10, 20)]), []
    for _ in range(2):
        with pytest.warns(sq.SIRQSWarning, match=f"about a second.*{method}"):
            found.append(sq.draw(g, blocks=True, merge_blocks=True, seed=0).blocks)
    assert found[0].a.tolist() == found[1].a.tolist()
    assert [len(set(each)) for each in np.split(found[0].a, [10, 20, 30])] == [1] * 4
    by_group = sq.simulate(g, groups=found[0], steps=0).group_outcomes
    assert by_group["size"].tolist() == [1, 10, 10, 10]


def test_inference_leaves_the_users_random_numbers_alive(karate):
    def number_after(seed):
        graph_tool.seed_rng(seed)
        with pytest.warns(sq.SIRQSWarning, match="Inferring"):
            sq.draw(karate, blocks=True, merge_blocks=True, seed=0, k_core=4)
        return number_from_graph_tool()

    assert number_after(1) == number_after(1) != number_after(2)


def test_pies_have_the_people_states_supervisors_and_contacts_of_their_blocks(colour_at):
    g = graph_of(7, [(0, 4), (1, 4), (2, 5), (3, 5), (0, 6), (0, 1)])
    state = sq.SIRQSState(g, spreaders=[0], supervisors=[4, 4, 5], engine="monte-carlo", seed=1)
    pos = [(0, 0)] * 4 + [(1, 0)] * 2 + [(0, 1)]
    drawing = sq.draw(state, blocks=list("aaaabbc"), merge_blocks=True, pos=pos)
    assert sorted(texts_of(drawing.ax)) == ["3", "a", "b", "c"]
    pies = named(drawing, "pies")
    rims = zip(pies.get_paths(), pies.get_edgecolors(), strict=True)
    across = np.array([np.ptp(path.vertices[:, 0]) for path, colour in rims if colour[3]])
    assert across**2 / across[2] ** 2 == pytest.approx([4, 2, 1])
    thin, thick = named(drawing, "contacts").get_linewidths()
    assert thick == pytest.approx(4 * thin, rel=0.01)
    turn = np.linspace(0, 2 * np.pi, 360)
    shown = colour_at(drawing, across[0] / 3 * np.column_stack([np.cos(turn), np.sin(turn)]))
    assert np.isclose(shown, COLOURS[1], atol=0.1).all(axis=1).mean() == pytest.approx(
        0.25, abs=0.02
    )
    assert legend_of(drawing) == ["S ignorant", "I spreader", "supervisors"]
    assert_nothing_is_clipped(drawing)


def test_pies_show_means_of_numbers_and_shares_of_categories(karate):
    merged = {"blocks": HALVES, "merge_blocks": True}
    assert sq.draw(karate, color=np.arange(34.0), **merged).ax.child_axes[0].get_xlim() == (8, 25)
    drawing = sq.draw(karate, color=["x"] * 10 + ["y"] * 24, **merged)
    assert np.count_nonzero(named(drawing, "pies").get_facecolors()[:, 3]) == 3


def test_gaps_and_too_many_blocks_are_treated_and_named(karate, monkeypatch):
    model = from_inference("BlockState")(GraphView(karate, vfilt=np.arange(34) < 30), B=1)
    for partition in ([None] * 4 + ["a"] * 30, model):
        with pytest.warns(sq.SIRQSWarning, match="no value for 4 vertices"):
            assert "(no value)" in texts_of(sq.draw(karate, blocks=partition, merge_blocks=True).ax)
    monkeypatch.setattr(merged_picture, "MOST_PIES", 3)
    with pytest.warns(sq.SIRQSWarning, match="5 blocks are more than the 3.*20 vertices"):
        drawing = sq.draw(karate, blocks=np.arange(34) % 5, merge_blocks=True)
    assert sorted(texts_of(drawing.ax)) == ["0", "1", "3 others"]


def test_a_block_model_of_another_graph_is_refused(karate):
    with pytest.raises(sq.SettingError, match="block model of another graph"):
        sq.draw(karate, blocks=from_inference("BlockState")(karate.copy(), B=1))


@pytest.mark.parametrize("merge", [False, True])
def test_blocks_serve_steps_and_films(state, tmp_path, merge):
    look = {"blocks": HALVES, "merge_blocks": merge}
    assert all("$west" in texts_of(ax) for ax in sq.draw_steps(state, [0, 1], **look).axes)
    assert sq.animate(state, tmp_path / "run.gif", steps=1, dpi=30, **look).blocks is HALVES


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"blocks": Graph().new_vp("int")}, "blocks is a property map of another graph"),
        ({"blocks": [0, 1]}, "blocks has 2 values, but the network has 34"),
        ({"blocks": [[0, 1], [0]]}, "blocks must have one value"),
        ({"blocks": [None] * 34}, "no value for any vertex"),
        ({"merge_blocks": True}, "needs blocks"),
        ({"blocks": HALVES, "pos": np.zeros((34, 2))}, "pos would be ignored"),
        ({"blocks": HALVES, "merge_blocks": True, "labels": [0]}, "labels would be ignored"),
    ],
)
def test_bad_blocks_are_refused(state, options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.draw(state, **options)
