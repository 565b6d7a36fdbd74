import base64
import shutil
import subprocess

import numpy as np
import pytest
from graph_tool import Graph
from matplotlib.colors import to_rgb
from PIL import Image, ImageSequence

import sirqs_gt as sq
from sirqs_gt.drawing import animate, draw_steps
from sirqs_gt.drawing.style import STATE_COLORS


def frames_of(path):
    with Image.open(path) as film:
        return [
            (np.array(f.convert("RGB")), f.info["duration"]) for f in ImageSequence.Iterator(film)
        ]


@pytest.fixture
def temporal():
    g = Graph(directed=False)
    g.add_edge_list([(0, 1), (1, 2), (2, 3)])
    times = g.new_ep("double", vals=[0, 1, 2])
    return sq.SIRQSState(g, times=times, window=1, spreaders=[0], seed=1)


def test_a_gif_has_a_frame_for_each_step_and_leaves_the_state(karate, tmp_path):
    state = sq.SIRQSState(karate, sq.Parameters(mu=1), spreaders=34, seed=1)
    film = animate(state, tmp_path / "run.gif", steps=2, fps=3, seed=0, dpi=60)
    assert (film, film.parent._repr_html_()) == (tmp_path / "run.gif", None)
    assert base64.b64encode(film.read_bytes()).decode() in film._repr_html_()
    frames = frames_of(film)
    assert [duration for _, duration in frames] == [330, 340, 330]
    magenta = np.round(255 * np.array(to_rgb(STATE_COLORS["I"])))
    spreading = [np.all(frame[:200, :240] == magenta, axis=2).sum() for frame, _ in frames]
    assert spreading[0] > 500
    assert spreading[1:] == [0, 0]
    assert state.step == 0


def test_a_temporal_network_runs_to_its_last_window(temporal, tmp_path):
    temporal.iterate_sync()
    assert len(frames_of(animate(temporal, tmp_path / "run.gif", seed=0, dpi=40))) == 3
    with pytest.raises(sq.SettingError, match="3 windows"):
        animate(temporal, tmp_path / "run.gif", steps=3)


def test_the_contacts_of_the_step_just_taken_are_dark(temporal, colour_at):
    drawing = draw_steps(temporal, pos=[[at, 0] for at in range(4)])
    assert [ax.get_title() for ax in drawing.axes] == ["Step 0", "Step 2", "Step 3"]
    shown = colour_at(drawing, [[at + 0.5, 0] for at in range(3)], panel=1)
    assert (shown[:, 0] < 0.6).tolist() == [False, True, False]


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="an MP4 needs ffmpeg")
def test_an_mp4_has_a_frame_for_each_step(state, tmp_path):
    path = animate(state, tmp_path / "run.mp4", steps=2, color="confrontation", seed=0, dpi=45)
    command = ["ffmpeg", "-i", str(path), "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    assert len(subprocess.run(command, capture_output=True, check=True).stdout) == 3 * 316 * 180


def test_a_missing_or_failing_ffmpeg_offers_a_gif(state, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(sq.ResourceError, match=r"needs ffmpeg.*\.gif"):
        animate(state, tmp_path / "run.mp4")
    failing = tmp_path / "ffmpeg"
    failing.write_text("#!/bin/sh\necho Unknown encoder >&2\nexit 1\n")
    failing.chmod(0o755)
    with pytest.raises(sq.ResourceError, match=r"Unknown encoder.*\.gif"):
        animate(state, tmp_path / "run.mp4", steps=1, seed=0, dpi=40)
    assert list(tmp_path.iterdir()) == [failing]


def test_bad_options_are_refused(state, tmp_path):
    with pytest.raises(sq.SettingError, match=r"\.gif or \.mp4"):
        animate(state, tmp_path / "run.avi")
    with pytest.raises(sq.SettingError, match="fps"):
        animate(state, tmp_path / "run.gif", fps=0)
    with pytest.raises(sq.SettingError, match="SIRQSState"):
        animate(state.g, tmp_path / "run.gif")
