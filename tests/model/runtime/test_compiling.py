import gc
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sirqs_gt
from sirqs_gt.common.jit import cached_jit

# Its kernel is in confrontation/, and inlines `at` from runtime/.
SCRIPT = """
import numpy as np
from sirqs_gt.model.confrontation.update import Distances, _confront
c, nobody = np.zeros((1, 1)), np.zeros((1, 1), np.uint32)
_confront(0, 1, Distances(nobody, nobody), 0.5, 0, np.zeros((0, 0)), c)
print(c[0, 0])
"""


def test_an_edit_in_any_folder_of_the_model_expires_the_cache(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    source, skipped = Path(sirqs_gt.__file__).parent, shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(source, tmp_path / "sirqs_gt", ignore=skipped)

    def run():
        c = subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], cwd=tmp_path)
        return float(c), {path: path.stat().st_mtime_ns for path in package.rglob("*.nbc")}

    c, cached = run()
    assert (c, bool(cached)) == (0.5, True)
    assert run() == (0.5, cached)
    other = package / "model/runtime/compiling.py"
    other.write_text(other.read_text().replace("index: value\n", "index: value / 2\n"))
    assert run()[0] == 0.25


def test_an_edit_beside_a_kernel_outside_the_model_expires_it_too(tmp_path):
    head = "from sirqs_gt.model.runtime.compiling import inline, kernel\n"
    (tmp_path / "loop.py").write_text(
        f"{head}from term import term\n@kernel\ndef f(): return term()"
    )
    for value in (1, 20):
        (tmp_path / "term.py").write_text(f"{head}@inline\ndef term(): return {value}")
        command = [sys.executable, "-B", "-c", "import loop; print(loop.f())"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == value


@pytest.mark.parametrize("frozen", [False, True])
def test_compiling_leaves_the_garbage_collector_as_it_was(frozen):
    older = []
    try:
        if frozen:
            gc.freeze()
        assert cached_jit(lambda number: number + 1)(1) == 2
        assert any(each is older for each in gc.get_objects()) != frozen
    finally:
        gc.unfreeze()
