"""Build the conda package, and try each way of installing as a user would, outside the checkout.

`make package` runs this with pytest. It needs conda-forge and PyPI, so it is not part of tests/.
"""

import csv
import os
import pwd
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import graph_tool
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git clone")

CONDA = next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)
CONDA_FORGE = ("--override-channels", "--channel", "conda-forge")


def built(pattern):
    (path,) = (ROOT / "dist").glob(pattern)
    return path


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip_install(venv, *arguments):
    run(venv / "bin/python", "-m", "pip", "install", *arguments, cwd=venv)
    return venv


def new_venv(path, *options):
    run(sys.executable, "-m", "venv", *options, path)
    return path


def numpy_beside_graph_tool(venv):
    script = "import graph_tool, numpy; print(numpy.__version__)"
    return run(venv / "bin/python", "-c", script, cwd=venv).strip()


def open_folder(parent, mode):
    folder = Path(tempfile.mkdtemp(dir=parent))
    folder.chmod(mode)
    return folder


def check_main_job(venv, home, network="polblogs", **options):
    folder = open_folder(venv.parent, 0o777)
    environment = {"PATH": os.defpath, "HOME": str(home)}
    run(venv / "bin/sirqs", "run", network, cwd=folder, env=environment, **options)
    results = folder / "sirqs-results/run-1"
    assert (results / "densities.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader((results / "densities.csv").read_text().splitlines()))
    assert float(rows[-1]["I"]) > float(rows[0]["I"]) > 0
    assert sum(float(rows[-1][state]) for state in "SIRQ") == pytest.approx(1)


def check_commands(prefix):
    """Run, draw and allocate, with nothing on the PATH but the install and the system."""
    folder = open_folder(prefix.parent, 0o777)
    check_main_job(prefix, folder)
    options = {"cwd": folder, "env": {"PATH": f"{prefix}/bin:{os.defpath}", "HOME": str(folder)}}
    where = run("python", "-c", "import sirqs_gt; print(sirqs_gt.__file__)", **options)
    assert Path(where).is_relative_to(prefix)
    run("sirqs", "draw", "karate", "--supervisors", "3", "--out", "karate.pdf", **options)
    assert (folder / "karate.pdf").read_bytes().startswith(b"%PDF")
    question = ("football", "--spreaders", "10", "--target-efficiency", "0.5", "--seed", "1")
    assert "0.5 is reached with" in run("sirqs", "allocate", *question, **options)


def conda_environment(prefix, *arguments, **options):
    assert CONDA, "The conda package needs micromamba, mamba or conda."
    run(CONDA, "create", "--yes", "--prefix", prefix, *arguments, **options)
    return prefix


def kernels_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.nbc")}


@pytest.fixture(scope="module")
def scratch():
    """A folder that, unlike pytest's own, another user may enter."""
    with tempfile.TemporaryDirectory(prefix="sirqs-install-") as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture(scope="module")
def from_wheel(scratch):
    return pip_install(new_venv(scratch / "wheel", "--system-site-packages"), built("*.whl"))


@pytest.fixture
def reader(from_wheel):
    """Make the install read-only, and give the options that run a user who cannot write there."""
    for kernel in from_wheel.rglob("*.nb[ci]"):
        kernel.unlink()
    run("chmod", "-R", "a+rX,a-w", from_wheel)
    options = {}
    if os.geteuid() == 0:  # Modes do not stop root.
        nobody = pwd.getpwnam("nobody")
        options = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
    yield options
    run("chmod", "-R", "u+w", from_wheel)


def test_the_conda_package_builds_passes_its_tests_and_runs(scratch):
    builder = conda_environment(scratch / "builder", *CONDA_FORGE, "rattler-build")
    channel = scratch / "channel"
    recipe = ("--recipe", ROOT / "conda-recipe", "--output-dir", channel)
    run(builder / "bin/rattler-build", "build", *recipe, "--channel", "conda-forge")
    (package,) = channel.glob("noarch/sirqs-gt-*.conda")
    shutil.copy(package, ROOT / "dist")
    channels = ("--channel", channel.as_uri(), *CONDA_FORGE)
    check_commands(conda_environment(scratch / "conda", *channels, "sirqs-gt"))


def test_the_environment_file_runs(scratch):
    with tarfile.open(built("*.tar.gz")) as sdist:
        sdist.extractall(scratch / "source", filter="data")
    (source,) = (scratch / "source").iterdir()
    prefix = scratch / "environment"
    run(
        CONDA, "env", "create", "--yes", "--prefix", prefix, "--file", "environment.yml", cwd=source
    )
    check_commands(prefix)


def test_the_wheel_holds_the_whole_package_and_nothing_else():
    files = (path for path in (ROOT / "sirqs_gt").rglob("*") if path.is_file())
    source = {str(path.relative_to(ROOT)) for path in files if "__pycache__" not in path.parts}
    with zipfile.ZipFile(built("*.whl")) as wheel:
        names = wheel.namelist()
    assert {name for name in names if ".dist-info/" not in name} == source
    assert "sirqs_gt/py.typed" in names
    assert any(name.endswith("/LICENSE") for name in names)


@needs_git
def test_the_sdist_holds_every_tracked_file():
    with tarfile.open(built("*.tar.gz")) as sdist:
        members = {each.name.partition("/")[2]: each for each in sdist}
        for name in run("git", "ls-files", "-z", cwd=ROOT).split("\0")[:-1]:
            assert name in members, f"MANIFEST.in leaves out {name}"
            assert sdist.extractfile(members[name]).read() == (ROOT / name).read_bytes(), name
    assert [name for name in members if "__pycache__" in name] == []


def test_pip_leaves_numpy_alone(from_wheel):
    assert numpy_beside_graph_tool(from_wheel) == np.__version__


def test_the_wheel_runs(from_wheel, scratch):
    check_commands(from_wheel)
    assert kernels_in(from_wheel)


@needs_git
def test_a_git_url_runs(scratch):
    venv = new_venv(scratch / "git", "--system-site-packages")
    check_commands(pip_install(venv, f"git+{ROOT.as_uri()}"))


def test_a_read_only_install_caches_in_the_home(from_wheel, scratch, reader):
    home = open_folder(scratch, 0o777)
    check_main_job(from_wheel, home, **reader)
    cached = kernels_in(home)
    assert cached
    assert not kernels_in(from_wheel)
    check_main_job(from_wheel, home, **reader)
    assert kernels_in(home) == cached


@pytest.mark.parametrize("network", ["polblogs", "ba:n=500,m=6,seed=1"])
def test_a_read_only_install_runs_with_no_writable_home(from_wheel, scratch, reader, network):
    home = open_folder(scratch, 0o555)
    check_main_job(from_wheel, home, network, **reader)
    assert not kernels_in(home)
    assert not kernels_in(from_wheel)


def test_pip_may_bring_pandas_and_matplotlib_without_breaking_graph_tool(scratch):
    venv = new_venv(scratch / "bare")
    (packages,) = venv.glob("lib/python*/site-packages")
    (packages / "lent.pth").write_text("lent\n")
    (packages / "lent").mkdir()
    for module in (graph_tool, np):
        for entry in Path(module.__file__).parents[1].iterdir():
            link = packages / "lent" / entry.name
            if entry.name.startswith(("graph_tool", "numpy", "scipy")) and not link.exists():
                link.symlink_to(entry)
    pip_install(venv, built("*.whl"))
    assert numpy_beside_graph_tool(venv).split(".")[0] == np.__version__.split(".")[0]
    check_main_job(venv, open_folder(scratch, 0o777))


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["sirqs", "run", "polblogs"], 2), (["python", "-c", "from sirqs_gt import simulate"], 1)],
)
def test_without_graph_tool_the_error_says_how_to_get_it(tmp_path, arguments, status):
    venv = pip_install(new_venv(tmp_path / "venv"), "--no-deps", built("*.whl"))
    command = [venv / "bin" / arguments[0], *arguments[1:]]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env={})
    assert done.returncode == status
    assert "conda install -c conda-forge graph-tool" in done.stderr
    assert "apt-get install python3-graph-tool" in done.stderr
