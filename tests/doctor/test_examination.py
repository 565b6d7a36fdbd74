import pytest

from sirqs_gt.cli import main
from sirqs_gt.doctor import examination

# Each breaks the stack as a process starts. A whole stack passes in the command's own example.
DAMAGE = {
    "the libraries import": ("import sys; sys.modules['graph_tool'] = None", "needs graph-tool"),
    "a drawing as PNG": ("import sys; sys.modules['cairo'] = None", "cannot draw"),
    "Λmax": (
        "from scipy.sparse import linalg; eigsh = linalg.eigsh\n"
        "linalg.eigsh = lambda matrix, **more: eigsh(1.001 * matrix, **more)",
        "Λmax should be",
    ),
    "a view's values": (
        "import os, graph_tool; graph_tool.GraphView.__init__ = lambda *_, **__: os.abort()",
        "ended by SIGABRT",
    ),
}


@pytest.mark.parametrize("title", DAMAGE)
def test_a_broken_stack_fails_with_the_cause_and_the_cure(title, tmp_path, monkeypatch, capsys):
    (code, cause), checks = DAMAGE[title], (examination.LIBRARIES, *examination.CHECKS)
    (check,) = (each for each in checks if each.title == title)
    (tmp_path / "sitecustomize.py").write_text(code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(examination, "CHECKS", [check])
    assert main(["doctor"]) == 1
    said = capsys.readouterr().out.partition(f"FAILED {title}\n")[2].splitlines()
    assert cause in said[0]
    assert said[1].strip() == check.cure
