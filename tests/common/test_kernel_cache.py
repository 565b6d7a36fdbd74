import errno
import importlib.util
import sys

import pytest
from numba.core.caching import IndexDataCacheFile

import sirqs_gt as sq
from sirqs_gt.common import kernel_cache
from sirqs_gt.common.jit import cached_jit


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Return a maker of one kernel, each time as a new process would find it."""
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path / "cache"))
    kernel_cache._notify_once.cache_clear()
    (tmp_path / "doubling.py").write_text("def double(x): return 2 * x")
    spec = importlib.util.spec_from_file_location("doubling", tmp_path / "doubling.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setitem(sys.modules, "doubling", module)
    return lambda: cached_jit(module.double)


def zero_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(64) + content[third + 64 :]


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda whole: whole[:-40], zero_the_middle])
def test_a_damaged_cache_is_replaced(fresh, tmp_path, files, damage):
    fresh()(1)
    (path,) = tmp_path.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    for hits in (0, 1):
        kernel = fresh()
        assert kernel(4) == 8
        assert kernel.stats.cache_hits.total() == hits


def test_a_full_disk_gets_one_notice_and_leaves_no_wrong_code(fresh, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    fresh()(1)
    next(tmp_path.rglob("*.nbi")).unlink()  # The next entry takes over the integers' file.
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", fail)
    with pytest.warns(sq.SIRQSWarning, match="No space left.*NUMBA_CACHE_DIR") as told:
        assert [fresh()(0.25), fresh()(0.25)] == [0.5, 0.5]
    assert len(told) == 1
