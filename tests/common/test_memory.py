import pytest

import sirqs_gt as sq
from sirqs_gt.common import memory

GB = 10**9
STAT = "{0}active_file {1}\n{0}inactive_file {1}\n"
SLURM_V1 = {
    "memory/memory.limit_in_bytes": 2**63 - 4096,
    "memory/slurm/job_7/memory.limit_in_bytes": 9 * GB,
    "memory/slurm/job_7/memory.usage_in_bytes": 9 * GB,
    "memory/slurm/job_7/memory.stat": STAT.format("total_", GB // 20),
    "memory/slurm/job_7/step_0/memory.limit_in_bytes": 2**63 - 4096,
}
SLURM_V2 = {
    "slurm/job_7/memory.max": 9 * GB,
    "slurm/job_7/memory.current": 9 * GB,
    "slurm/job_7/memory.stat": STAT.format("", GB // 20),
    "slurm/job_7/step_0/memory.max": "max",
}
CONTAINER = {name.removeprefix("slurm/job_7/"): value for name, value in SLURM_V2.items()}


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("5:cpu:/other\n4:memory:/slurm/job_7/step_0\n", SLURM_V1),
        ("0::/slurm/job_7/step_0\n", SLURM_V2),
        ("0::/\n", CONTAINER),
    ],
)
def test_a_jobs_limit_stops_both_loading_and_running(membership, files, tmp_path, monkeypatch):
    karate = sq.load_network("karate")
    for name, value in {**files, "membership": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(value))
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    assert memory.available_bytes() == GB // 10  # The cached files would make way.
    with pytest.raises(sq.SIRQSError, match=r"0\.10 GB is free"):
        sq.load_network("ba:n=2000000,m=6")
    with pytest.raises(sq.ResourceError, match=r"0\.10 GB is free"):
        sq.simulate(karate, replicates=10**5)
