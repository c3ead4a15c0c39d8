"""A host of 64 cores and 128 GB, with control groups laid out as Linux documents them."""

from types import SimpleNamespace

import psutil
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from geometry import machine
from geometry.worker import default_memory_limit
from notchwise.sweeps.processes import default_jobs
from solver.errors import OutOfMemoryError
from solver.memory import require_memory

GB = 10**9
CONTAINERS = {
    "version 2, own group as the root": (
        "0::/",
        {
            "memory.max": 2 * GB,
            "memory.current": GB,
            "memory.stat": f"anon 7\ninactive_file {GB // 2}",
            "cpu.max": "250000 100000",
        },
    ),
    "version 2, limits above the own group": (
        "0::/jobs/ours",
        {
            "jobs/ours/memory.max": "max",
            "jobs/ours/memory.current": 5,
            "jobs/ours/cpu.max": "max 100000",
            "jobs/memory.max": 2 * GB,
            "jobs/memory.current": GB // 2,
            "jobs/cpu.max": "150000 50000",
        },
    ),
    "version 1, told the host's path": (
        "5:cpuset:/docker/a\n4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n0::/docker/a",
        {
            "memory/memory.limit_in_bytes": 2 * GB,
            "memory/memory.usage_in_bytes": GB,
            "memory/memory.stat": f"inactive_file 9\ntotal_inactive_file {GB // 2}",
            "cpu,cpuacct/cpu.cfs_quota_us": 300000,
            "cpu,cpuacct/cpu.cfs_period_us": 100000,
        },
    ),
}
UNLIMITED = {
    "memory/memory.limit_in_bytes": 9223372036854771712,
    "memory/memory.usage_in_bytes": GB,
    "cpu/cpu.cfs_quota_us": -1,
    "cpu/cpu.cfs_period_us": 100000,
}


@pytest.fixture
def confine(monkeypatch, tmp_path):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=128 * GB))
    monkeypatch.setattr(psutil, "cpu_count", lambda logical=True: 64)
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(machine, "_OWN_CGROUPS", tmp_path / "own")

    def write(membership, files):
        for name, content in {"own": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return write


@pytest.mark.parametrize("container", CONTAINERS)
def test_sweep_gmsh_and_solver_keep_to_the_container(confine, container):
    confine(*CONTAINERS[container])
    assert (machine.available_bytes(), machine.usable_cores()) == (1.5 * GB, 3)
    assert default_jobs() == 1
    room = default_memory_limit() - psutil.Process().memory_info().rss
    assert room == pytest.approx(1.2 * GB, rel=0.05)
    with pytest.raises(OutOfMemoryError, match=r"1\.5 GB are free"):
        require_memory(2 * GB, "Solving")


def test_without_limits_the_host_counts(confine):
    assert (machine.available_bytes(), machine.usable_cores()) == (128 * GB, 64)
    confine("2:memory:/\n1:cpu:/", UNLIMITED)
    assert (machine.available_bytes(), default_jobs()) == (128 * GB, 64)


def test_half_a_core_gives_one_job_and_one_thread(confine):
    confine("0::/", {"cpu.max": "50000 100000"})
    assert default_jobs() == 1
    with threadpool_limits(2):
        machine.keep_threads_within_quota()
        assert {pool["num_threads"] for pool in threadpool_info()} == {1}
