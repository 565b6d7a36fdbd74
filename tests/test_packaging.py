"""The files that describe the package agree with the source, and the set-up finds its way."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import tomli
import yaml
from packaging.requirements import Requirement

from sirqs_gt import __version__

ROOT = Path(__file__).parents[1]
PROJECT = tomli.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
RECIPE, ENVIRONMENT, CITATION = (
    yaml.safe_load((ROOT / name).read_text("utf-8"))
    for name in ("conda-recipe/recipe.yaml", "environment.yml", "CITATION.cff")
)
PIP_NAMES = {"PIL": "pillow", "yaml": "pyyaml", "matplotlib-base": "matplotlib"}


def names(requirements):
    return {Requirement(each).name for each in requirements}


def bounds(requirements):
    """Return the versions allowed for each package, apart from rules for one platform."""
    parsed = (Requirement(each) for each in requirements if isinstance(each, str))
    return {PIP_NAMES.get(r.name, r.name): str(r.specifier) for r in parsed if r.marker is None}


def imports(node):
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and not node.level:
        yield node.module
    only_for_types = isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")
    for child in node.orelse if only_for_types else ast.iter_child_nodes(node):
        yield from imports(child)


def packages_imported_in(folder):
    trees = (ast.parse(path.read_bytes()) for path in (ROOT / folder).rglob("*.py"))
    modules = {module.partition(".")[0] for tree in trees for module in imports(tree)}
    not_from_pip = {"graph_tool", "sirqs_gt", "tests", "benchmarks"}
    return {PIP_NAMES.get(each, each) for each in modules - not_from_pip - sys.stdlib_module_names}


def test_the_requirements_are_what_the_source_imports():
    declared = names(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"])
    assert packages_imported_in("sirqs_gt") == declared


def test_the_test_extra_brings_what_the_tests_import():
    declared = names(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"])
    assert packages_imported_in("tests") - declared == set()


def test_conda_and_pip_ask_for_the_same_versions():
    python_min = RECIPE["context"]["python_min"]
    needs = RECIPE["requirements"]
    recipe = bounds(each.replace("${{ python_min }}", python_min) for each in needs["run"])
    assert bounds(ENVIRONMENT["dependencies"]) == {**recipe, "pip": ""}
    assert recipe.pop("graph-tool-base")
    assert recipe.pop("cairomm-1.16") == recipe.pop("pycairo") == ""
    assert recipe == {**bounds(PROJECT["dependencies"]), "python": PROJECT["requires-python"]}
    assert bounds(needs["run_constraints"]) == bounds(PROJECT["optional-dependencies"]["cluster"])


def test_every_description_is_of_the_same_package():
    assert RECIPE["package"]["name"] == PROJECT["name"]
    assert RECIPE["context"]["version"] == CITATION["version"] == __version__
    assert RECIPE["about"]["license"] == CITATION["license"] == PROJECT["license"]
    commands = [f"{name} = {target}" for name, target in PROJECT["scripts"].items()]
    assert RECIPE["build"]["python"]["entry_points"] == commands


@pytest.mark.parametrize(("python", "allowed"), [("3.11.2", False), ("3.11.9", True)])
def test_numpy_2_is_kept_from_debians_python_alone(python, allowed):
    platform = {"sys_platform": "linux", "python_full_version": python}
    rules = [
        each.specifier
        for each in map(Requirement, PROJECT["dependencies"])
        if each.name == "numpy" and (each.marker is None or each.marker.evaluate(platform))
    ]
    assert all("1.24.2" in rule for rule in rules)
    assert all("2.0.0" in rule for rule in rules) == allowed


PYTHON_WITH_GRAPH_TOOL = """
case "$*" in
*"-m venv"*) mkdir -p "${!#}/bin" && cp "$0" "${!#}/bin/python" ;;
"-m pytest"*) exit "${SUITE_STATUS:-0}" ;;
"-m mypy"*) exit "${MYPY_STATUS:-0}" ;;
esac
"""


class Machine:
    """A clone, on a machine whose Pythons and package managers are scripts that log their calls."""

    def __init__(self, folder):
        self.clone, self.bin, self.log = folder / "a clone", folder / "bin", folder / "log"
        self.system_python, self.spare = folder / "system-python", folder / "spare-python"
        self.bin.mkdir()
        self.log.touch()
        shutil.copytree(ROOT / ".ci", self.clone / ".ci")
        for name in ("Makefile", "pyproject.toml", "environment.yml"):
            shutil.copy2(ROOT / name, self.clone)
        setup = self.clone / ".ci/setup"
        setup.write_text(
            re.sub(r"/(usr|opt/homebrew)/bin/python3", str(self.system_python), setup.read_text())
        )
        for tool in ("bash", "cat", "cp", "dirname", "env", "make", "mkdir", "rm", "touch"):
            if shutil.which(tool) is None:
                pytest.skip(f"the set-up needs {tool}")
            (self.bin / tool).symlink_to(shutil.which(tool))
        self.add("id", "echo 0")
        self.add("python3", "exit 1")
        self.add(self.spare, PYTHON_WITH_GRAPH_TOOL)

    def add(self, name, body):
        path = self.bin / name
        path.write_text(f'#!{self.bin}/bash\necho "${{0##*/}} $*" >>{self.log}\n{body}\n')
        path.chmod(0o755)

    def add_conda(self):
        self.add("conda", f'mkdir -p "$4/bin" && cp {self.spare} "$4/bin/python"')

    def add_apt(self, update_status=0):
        install = f"cp {self.spare} {self.system_python}"
        self.add("apt-get", f'[ "$1" = install ] || exit {update_status}\n{install}')

    def make(self, target=".venv/installed", **variables):
        return subprocess.run(
            ["make", target],
            cwd=self.clone,
            env={"PATH": str(self.bin), **variables},
            capture_output=True,
            text=True,
        )

    def calls(self, text):
        return self.log.read_text().count(text)


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


@pytest.mark.parametrize("choice", [{"STACK": "system"}, {"PYTHON": "python"}, {}])
def test_an_installed_graph_tool_is_used_if_chosen_or_if_there_is_no_conda(machine, choice):
    machine.add("python", PYTHON_WITH_GRAPH_TOOL)
    if choice:
        machine.add_conda()
    machine.add_apt()
    assert re.search(r"Making .venv from (.*/bin/)?python\n", machine.make(**choice).stdout)
    assert machine.calls("conda create") == machine.calls("apt-get ") == 0
    assert machine.calls("--editable .\n") == 1


@pytest.mark.parametrize("stack", ["", "graph-tool=2.68"])
def test_conda_comes_first_and_is_asked_for_what_the_environment_lists(machine, stack):
    machine.add("python", PYTHON_WITH_GRAPH_TOOL)
    machine.add_conda()
    machine.add_apt()
    done = machine.make(STACK=stack)
    assert done.returncode == 0
    assert f"Making .venv from {machine.clone}/.venv-conda/bin/python" in done.stdout
    packages = [each for each in ENVIRONMENT["dependencies"] if isinstance(each, str)]
    asked = " ".join(["--override-channels --channel conda-forge", *packages, stack])
    assert machine.calls(f"{asked.strip()}\n") == 1
    assert machine.calls("apt-get ") == 0


@pytest.mark.parametrize("user", [0, 1000])
def test_apt_steps_in_when_conda_fails_even_with_a_dead_source(machine, user):
    machine.add("conda", "exit 1")
    machine.add("id", f"echo {user}")
    machine.add("sudo", '"$@"')
    machine.add_apt(update_status=100)
    done = machine.make()
    assert done.returncode == 0
    assert f"Making .venv from {machine.system_python}" in done.stdout
    assert bool(machine.calls("sudo env")) == bool(user)


def test_with_no_way_to_get_graph_tool_the_set_up_says_what_to_install(machine):
    done = machine.make()
    assert done.returncode != 0
    assert "conda install -c conda-forge graph-tool" in done.stderr
    assert not (machine.clone / ".venv").exists()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("exit 1", "cannot import graph_tool"),
        ('[ "$2" != "import ensurepip" ]', "Install python3-venv"),
        ("exit 0", "does not see its graph-tool"),
    ],
)
def test_a_chosen_python_that_will_not_do_is_refused_with_the_cause(machine, body, cause):
    machine.add("chosen", body)
    done = machine.make(PYTHON="chosen")
    assert done.returncode != 0
    assert cause in done.stderr


def test_a_second_call_skips_the_set_up(machine):
    machine.add("python3", PYTHON_WITH_GRAPH_TOOL)
    assert machine.make("test").returncode == 0
    installs = machine.calls("pip install")
    assert machine.make("test").returncode == machine.make().returncode == 0
    assert machine.calls("pip install") == installs
    assert machine.calls("--editable") == 1
    assert machine.calls("-m pytest") == 2


def test_the_checks_see_only_pinned_packages(machine):
    machine.add("python3", PYTHON_WITH_GRAPH_TOOL)
    assert ".venv/lint/bin/python -m mypy" in machine.make("lint").stdout
    assert machine.calls("-m venv --clear .venv/lint\n") == 1
    for name in ("tools", "stubs"):
        assert machine.calls(f"--no-deps --requirement .ci/lint-{name}.txt") == 1
        lines = (ROOT / f".ci/lint-{name}.txt").read_text().splitlines()
        assert all(re.fullmatch(r"#.*|[\w-]+==[\d.]+", line) for line in lines)


@pytest.mark.parametrize("variable", ["SUITE_STATUS", "MYPY_STATUS"])
def test_the_suite_and_the_checks_each_fail_make_test(machine, variable):
    machine.add("python3", PYTHON_WITH_GRAPH_TOOL)
    assert machine.make("test", **{variable: "1"}).returncode != 0
