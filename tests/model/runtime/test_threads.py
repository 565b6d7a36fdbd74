import numpy as np
import pytest

from sirqs_gt.common import memory
from sirqs_gt.model.runtime import threads
from tests.batches import batch_of, probabilities


@pytest.mark.parametrize("engine", ["mmca", "conditioned", "monte-carlo"])
def test_threads_within_a_run_change_nothing(threads_at_work, engine):
    random, count = np.random.default_rng(1), 40_000
    edges, states = random.integers(count, size=(4 * count, 2)), random.choice([0, 0, 0, 1], count)
    batches = [batch_of(count, edges, engine, states, range(100), threads=n) for n in (1, 3)]
    for batch in batches * 5:
        batch.step()
    assert np.array_equal(*map(probabilities, batches))
    assert np.array_equal(*(batch.population.totals() for batch in batches))
    assert np.array_equal(*(batch.supervisors.position for batch in batches))
    assert len(threads_at_work[1]) > 1


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/\n", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 8),
        ("0::/job/step\n", {"job/cpu.max": "20000 100000\n", "job/step/cpu.max": "max 1\n"}, 1),
        (
            "3:cpu,cpuacct:/job\n",
            {
                "cpu/cpu.cfs_quota_us": "-1\n",
                "cpu/cpu.cfs_period_us": "100000\n",
                "cpu/job/cpu.cfs_quota_us": "300000\n",
                "cpu/job/cpu.cfs_period_us": "100000\n",
            },
            3,
        ),
    ],
)
def test_a_cpu_quota_sets_the_default_threads(membership, files, cores, tmp_path, monkeypatch):
    for name, value in {**files, "membership": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(value)
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(threads, "_cpu_quotas", threads._cpu_quotas.__wrapped__)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    assert threads.thread_count(None) == cores
    assert threads.thread_count(16) == 16
