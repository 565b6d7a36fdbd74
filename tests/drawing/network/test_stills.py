import itertools
from xml.etree import ElementTree

import graph_tool
import matplotlib
import numpy as np
import pandas as pd
import pytest
from graph_tool import Graph, GraphView
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

import sirqs_gt as sq
from sirqs_gt.drawing import draw, draw_steps, layout, new_figure
from sirqs_gt.drawing.network import canvas, part
from sirqs_gt.drawing.network.simple_graph import points_of
from sirqs_gt.drawing.network.svg_paths import trace
from sirqs_gt.drawing.style import FAINT, heat_colormap, state_fills
from tests.graphs import graph_of

COLOURS = np.array([to_rgb(fill) for fill in state_fills("SIRQ").values()])


def texts_of(owner):
    return [text.get_text() for text in owner.texts]


def drawn(drawing):
    return np.flatnonzero(np.isfinite(points_of(drawing.pos)[:, 0])).tolist()


@pytest.mark.parametrize("as_pixels", [False, True])
def test_each_vertex_shows_its_state_at_its_position(state, colour_at, monkeypatch, as_pixels):
    if as_pixels:
        monkeypatch.setattr(canvas, "MOST_VECTOR_VERTICES", 0)
        monkeypatch.setattr(canvas, "MOST_VECTOR_EDGES", 0)
    state.iterate_sync(niter=2)
    drawing = draw(state, seed=0)
    assert len(drawing.ax.images) == 2 * as_pixels
    shown = colour_at(drawing, points_of(drawing.pos))
    assert np.allclose(shown, COLOURS[state.get_state().a], atol=0.01)


def test_a_pie_has_the_probabilities_as_its_angles(colour_at):
    g = Graph(directed=False)
    g.add_vertex()
    state, chances = sq.SIRQSState(g, seed=1), [0.1, 0.2, 0.3, 0.4]
    for name, chance in zip("SIRQ", chances, strict=True):
        state.probability(name).a[:] = chance
    drawing = draw(state, pos=[[0, 0]])
    turn = np.linspace(0, 2 * np.pi, 720)
    shown = colour_at(drawing, 3.5 * np.column_stack([np.cos(turn), np.sin(turn)]))
    nearest = np.linalg.norm(shown[:, np.newaxis] - COLOURS, axis=2).argmin(axis=1)
    assert np.bincount(nearest) / len(turn) == pytest.approx(chances, abs=0.02)


def test_supervisors_have_rings_and_their_number(state):
    drawing = draw(state, seed=0)
    (rings,) = [each for each in drawing.ax.collections if each.get_gid() == "supervisors"]
    assert np.allclose(rings.get_offsets(), points_of(drawing.pos)[[0, 33]])
    assert texts_of(drawing.ax) == ["3"]
    assert texts_of(drawing.ax.get_legend())[-2:] == ["supervisors", "their number"]


def test_numbers_get_a_colour_bar(state, colour_at):
    drawing, c = draw(state, color="confrontation", seed=0), np.array(state.confrontation.a)
    (bar,) = drawing.ax.child_axes
    assert (bar.get_xlabel(), bar.get_xlim()) == ("Confrontation c", (c.min(), c.max()))
    expected = heat_colormap()((c - c.min()) / np.ptp(c))[:, :3]
    assert np.allclose(colour_at(drawing, points_of(drawing.pos)), expected, atol=0.01)


def test_a_value_that_is_not_finite_is_grey_and_named(karate, colour_at):
    drawing = draw(karate, color=[np.inf, np.nan, *range(32)], seed=0)
    assert np.allclose(colour_at(drawing, points_of(drawing.pos)[:2]), to_rgb(FAINT), atol=0.01)
    assert texts_of(drawing.ax.get_legend()) == ["no finite value"]


def test_a_view_shows_its_own_vertices(karate, colour_at):
    view = GraphView(karate, vfilt=np.arange(34) >= 10)
    state = sq.SIRQSState(view, engine="monte-carlo", spreaders=[33], seed=1)
    pos = layout(karate, seed=0)
    shown = colour_at(draw(state, pos=pos), [list(pos[32]), list(pos[33])])
    assert np.allclose(shown, COLOURS[:2], atol=0.01)
    assert draw(view, color=karate.vertex_index, pos=pos).ax.child_axes[0].get_xlim() == (10, 33)


def test_arrows_are_drawn_only_on_a_directed_graph():
    g = Graph(directed=True)
    g.add_edge_list([(0, 1), (1, 2), (2, 0)])
    graphs = (g, GraphView(g, directed=False))
    assert [len(draw(each, seed=0).ax.collections[0].get_paths()) for each in graphs] == [6, 3]


def test_a_result_and_its_forest_are_drawn(karate):
    result = sq.simulate(karate, engine="monte-carlo", spreaders=3, transitions=True, seed=1)
    assert len(texts_of(draw(result, seed=0).ax.get_legend())) == 4
    assert draw(result.transmission_forest()).ax.child_axes[0].get_xlabel() == "Step"


def test_the_users_text_stays_text(tmp_path):
    names = [r"$\nosuch$", "<b>--></b>&", "_hidden", "bell\x07", "Zoë"]
    g = Graph(directed=False)
    g.add_edge_list([(at, at + 1) for at in range(4)])
    g.vp["name"] = g.vp["$_$"] = g.new_vp("string", vals=names)
    drawing = draw(g, labels=True, color="$_$", seed=0)
    shown = sorted(name.replace("\x07", r"\x07") for name in names)
    assert sorted(texts_of(drawing.ax)) == texts_of(drawing.ax.get_legend()) == shown
    svg = ElementTree.parse(drawing.save(tmp_path / "labels.svg"))
    assert not [element for element in svg.iter() if element.tag.endswith("}b")]


def test_a_character_that_no_font_has_is_spelt_out():
    g = Graph(directed=False)
    g.add_vertex()
    g.vp["name"] = g.new_vp("string", val="é\U000e0fff")
    with pytest.warns(sq.SIRQSWarning, match="no installed font"):
        assert texts_of(draw(g, labels=True, seed=0).ax) == [r"é\U000e0fff"]


def test_labels_never_overlap_and_those_left_out_are_counted():
    with pytest.warns(sq.SIRQSWarning, match=r"\d+ of 77 labels had no room") as caught:
        drawing = draw(sq.load_network("lesmis"), labels=True, seed=0, width="column")
    assert str(caught[0].message).startswith(f"{77 - len(drawing.ax.texts)} of")
    assert "Valjean" in texts_of(drawing.ax)
    drawing.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in drawing.ax.texts]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_core_or_a_neighbourhood_is_drawn_alone(karate):
    assert drawn(draw(karate, k_core=4, seed=0)) == [0, 1, 2, 3, 7, 8, 13, 30, 32, 33]
    assert drawn(draw(karate, around="16", seed=0)) == [5, 6, 16]
    assert drawn(draw(karate, around=16, hops=2, k_core=3, seed=0)) == [0, 4, 5, 6, 10]


def test_a_large_network_is_offered_a_core(karate, monkeypatch):
    monkeypatch.setattr(part, "CROWDED_VERTICES", 20)
    monkeypatch.setattr(part, "_LEGIBLE_VERTICES", 15)
    with pytest.warns(sq.SIRQSWarning, match="the 10 vertices of --k-core 4"):
        pos = draw(karate, seed=0).pos
    monkeypatch.setattr(part, "MOST_VERTICES", 30)
    with pytest.raises(sq.SettingError, match=r"pos=layout\(g\)"):
        draw(karate)
    with pytest.warns(sq.SIRQSWarning):
        assert len(drawn(draw(karate, pos=pos))) == 34


def test_the_users_axes_are_used_and_nothing_else_is_touched(state, colour_at):
    def surroundings():
        generator = np.random.get_state()  # noqa: NPY002
        settings = matplotlib.get_backend(), dict(matplotlib.rcParams)
        threads = graph_tool.openmp_get_num_threads()
        return settings, threads, generator[1].tolist(), generator[2], set(state.g.properties)

    before, ax = surroundings(), Figure().subplots(1, 2)[1]
    drawing = draw(state, ax=ax)
    assert surroundings() == before
    assert drawing.ax is ax
    assert np.allclose(colour_at(drawing, [list(drawing.pos[1])]), COLOURS[1], atol=0.01)
    assert np.array_equal(points_of(layout(state.g, seed=drawing.seed)), points_of(drawing.pos))


def test_panels_follow_the_run_and_leave_the_state(state, colour_at):
    drawing = draw_steps(state, steps=[0, 3], seed=0)
    assert state.step == 0
    state.iterate_sync(niter=3)
    shown = colour_at(drawing, points_of(drawing.pos), panel=1)
    assert np.allclose(shown, COLOURS[state.get_state().a], atol=0.01)


def test_a_live_map_follows_the_run_too(state, colour_at):
    drawing = draw_steps(state, steps=[0, 3], seed=0, color=state.probability("Q"))
    state.iterate_sync(niter=3)
    dark = colour_at(drawing, points_of(drawing.pos), panel=1)[:, 2] < 0.5
    assert np.array_equal(dark, state.get_state().a == 3)


def test_tracing_reads_newer_cairos_attributes_and_declines_masks():
    svg = '<svg xmlns="http://www.w3.org/2000/svg"><path {} d="M 1 2 L 3 4"/></svg>'
    look = 'fill="none" stroke="rgb(50%, 0%, 100%)" stroke-opacity="0.5" stroke-width="2"'
    paths = trace(
        svg.format(f'{look} transform="matrix(2, 0, 0, 2, 1, 0)"').encode(), Affine2D(), 1
    )
    assert paths["paths"][0].vertices.tolist() == [[3, 4], [7, 8]]
    assert (paths["edgecolors"], paths["linewidths"]) == ([(0.5, 0, 1, 0.5)], [4])
    assert trace(svg.format(f'{look} mask="url(#m)"').encode(), Affine2D(), 1) is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"color": "confrontaton"}, "Did you mean 'confrontation'"),
        ({"color": [1, 2]}, "34 vertices"),
        ({"color": Graph().new_ep("double")}, "vertices to numbers"),
        ({"limits": (0, 1)}, "limits would be ignored"),
        ({"color_label": "c"}, "color_label would be ignored"),
        ({"hops": 2}, "hops would be ignored"),
        ({"around": "nobody"}, "no vertex has the label"),
        ({"k_core": 5}, "4 at most"),
        ({"k_core": 4, "around": "16"}, "Lower k_core"),
        ({"pos": np.zeros((34, 2)), "seed": 1}, "seed would be ignored"),
        ({"pos": np.zeros((3, 2))}, "34 rows"),
        ({"pos": np.full((34, 2), np.nan)}, "no position for vertex '0'"),
        ({"pos": "name"}, "x and y"),
        ({"labels": "name"}, "True, False or a list"),
        ({"labels": ["16"], "k_core": 4}, "not in the part"),
        ({"seed": -1}, "seed"),
        ({"ax": new_figure()[1], "width": 3}, "width would be ignored"),
    ],
)
def test_bad_options_are_refused(state, options, message):
    with pytest.raises(sq.SettingError, match=message):
        draw(state, **options)


@pytest.mark.parametrize("steps", [[], [5, 2], [0], 5])
def test_panels_need_rising_steps_that_are_not_past(state, steps):
    state.iterate_sync()
    with pytest.raises(sq.SettingError, match="steps must be"):
        draw_steps(state, steps=steps)


def test_a_label_hides_no_vertex_and_no_ring():
    g = sq.load_network("lesmis")
    state = sq.SIRQSState(g, supervisors=list(range(0, 77, 3)), engine="monte-carlo", seed=1)
    with pytest.warns(sq.SIRQSWarning, match="--width"):
        drawing = draw(state, labels=True, seed=0, width="column")
    drawing.figure.draw_without_rendering()
    (vertices,) = (each for each in drawing.ax.collections if each.get_zorder() == 2)
    outlines = [drawing.ax.transData.transform_path(path) for path in vertices.get_paths()]
    assert len(outlines) >= 77
    assert len(drawing.ax.texts) > 10
    for text in drawing.ax.texts:
        box = text.get_window_extent()
        assert not any(outline.intersects_bbox(box) for outline in outlines), text


def test_a_series_paints_and_places_by_label(colour_at):
    g = graph_of(3, [(0, 1), (1, 2)])
    g.vp["name"] = g.new_vp("string", ["a", "b", "c"])
    pos = {"c": (2, 0), "a": (0, 0), "b": (1, 1)}
    drawing = draw(g, color=pd.Series({"c": 1.0, "a": 0.0}), pos=pos)
    expected = [heat_colormap()(0.0)[:3], to_rgb(FAINT), heat_colormap()(1.0)[:3]]
    assert np.allclose(colour_at(drawing, [pos[name] for name in "abc"]), expected, atol=0.02)
