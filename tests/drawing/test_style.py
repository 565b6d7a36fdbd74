import itertools
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from coloraide import Color
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image

import sirqs_gt as sq
from sirqs_gt.drawing import check_format, draw, new_figure, save_figure, style

SETS = {
    "states": list(style.STATE_LOOKS.values()),
    "families": list(style.FAMILY_LOOKS.values()),
    "engines": list(style.ENGINE_LOOKS.values()),
    "series": [style.series_look(number) for number in range(3)],
}


def lightness(colour):
    return Color(colour).convert("lab")["lightness"]


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("deficiency", ["protan", "deutan", "tritan"])
def test_colours_differ_to_the_colour_blind(name, deficiency):
    seen = [Color(look.color).filter(deficiency).clip() for look in SETS[name]]
    assert min(a.delta_e(b, method="2000") for a, b in itertools.combinations(seen, 2)) > 15


@pytest.mark.parametrize("name", SETS)
def test_series_differ_in_greyscale_and_by_line_and_marker(name):
    looks = SETS[name]
    assert np.diff(sorted([100, *(lightness(look.color) for look in looks)])).min() > 12
    assert len({look.linestyle for look in looks}) == len(looks)
    assert len({look.marker for look in looks}) == len(looks)


def test_no_two_series_look_alike_and_none_like_a_baseline():
    looks = [style.series_look(number) for number in range(200)]
    assert len({(look.color, look.linestyle) for look in looks}) == 200
    assert style.INK not in {look.color for look in looks}


@pytest.mark.parametrize("known", ["SI", "SIRQ"])
def test_sixteen_states_can_be_told_apart(known):
    looks = style.state_looks([*known, *(f"E{number}" for number in range(16 - len(known)))])
    assert all(looks[state] == style.STATE_LOOKS[state] for state in known)
    colours = [Color(look.color) for look in looks.values()]
    assert min(a.delta_e(b, method="2000") for a, b in itertools.combinations(colours, 2)) > 15


def test_the_users_curves_take_our_colours_and_panels_get_letters():
    with sq.styled():
        lines = Figure().subplots().plot(np.eye(3))
    assert [line.get_color() for line in lines] == list(style.SERIES_COLORS[:3])
    axes = new_figure(2, 2, letters=True)[1]
    assert [ax.texts[0].get_text() for ax in axes.flat] == ["(a)", "(b)", "(c)", "(d)"]
    assert not new_figure()[1].texts


def test_an_eps_has_its_bands_as_an_image_and_leaves_the_figure(tmp_path, caplog):
    figure, ax = new_figure()
    ax.plot([0, 1])
    assert b"colorimage" not in save_figure(figure, tmp_path / "plain.eps").read_bytes()
    ax.fill_between([0, 1], 0, 1, alpha=0.2, label="band")
    ax.legend()
    before = save_figure(figure, tmp_path / "before.png", dpi=40).read_bytes()
    written = save_figure(figure, tmp_path / "band.eps", dpi=40).read_bytes()
    assert b"colorimage" in written
    assert b"%%CreationDate" not in written
    assert "transparency" not in caplog.text
    assert (ax.get_rasterization_zorder(), len(ax.patches)) == (None, 0)
    assert save_figure(figure, tmp_path / "after.png", dpi=40).read_bytes() == before


def test_the_heat_map_darkens_from_blue_to_red():
    colours = style.heat_colormap()(np.linspace(0, 1, 20))
    assert np.diff([lightness(to_hex(colour)) for colour in colours]).max() < -2
    assert (colours[0, :3].argmax(), colours[-1, :3].argmax()) == (2, 0)


def test_a_figure_keeps_its_width_whatever_the_users_settings(tmp_path):
    with matplotlib.rc_context({"savefig.bbox": "tight", "savefig.dpi": 50}):
        save_figure(new_figure()[1], tmp_path / "column.png")
    with Image.open(tmp_path / "column.png") as picture:
        assert picture.width == 1020


@pytest.mark.parametrize("suffix", ["pdf", "svg", "png"])
def test_the_same_drawing_gives_the_same_bytes_on_another_day(state, tmp_path, monkeypatch, suffix):
    first = draw(state, seed=0).save(tmp_path / f"first.{suffix}")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert first.read_bytes() == draw(state, seed=0).save(tmp_path / f"next.{suffix}").read_bytes()


def test_truetype_is_embedded_even_by_the_figures_own_savefig(tmp_path):
    new_figure()[0].savefig(tmp_path / "figure.pdf")
    written = (tmp_path / "figure.pdf").read_bytes()
    assert b"/FontFile2" in written
    assert b"/Type3" not in written


def test_a_failed_save_keeps_the_earlier_file(tmp_path):
    figure, ax = new_figure()
    path = save_figure(figure, tmp_path / "figure.pdf")
    before = path.read_bytes()
    ax.set_title(r"$\nosuchcommand$")
    with pytest.raises(ValueError, match="nosuchcommand"):
        save_figure(figure, path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_bad_names_and_sizes_are_refused(tmp_path):
    with pytest.raises(sq.SettingError, match=r"\.pdf, \.svg, \.eps or \.png"):
        check_format("figure.jpg")
    with pytest.raises(sq.SettingError, match="not a str"):
        save_figure("figure", tmp_path / "figure.png")
    with pytest.raises(sq.SettingError, match="column"):
        new_figure(width="colum")


def test_matplotlib_loads_late_and_plots_show_without_pyplot():
    script = """
import sys
import sirqs_gt as sq
from sirqs_gt.drawing import plot_densities
assert not {"matplotlib.figure", "graph_tool.draw"} & set(sys.modules)
drawing = plot_densities(sq.simulate(sq.load_network("karate"), seed=1))
assert drawing._repr_png_()[1:4] == drawing.figure._repr_png_()[1:4] == b"PNG"
assert not {"matplotlib.pyplot", "graph_tool.draw"} & set(sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
