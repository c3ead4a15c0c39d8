"""The memory and cores that this process may use.

In a container or a batch job, the system reports those of the host. The limits stand in Linux's
control groups, version 1 or 2, and the tightest of a group and those above it holds.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
_MEMORY_FILES = {
    1: ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
    2: ("memory.max", "memory.current", "inactive_file"),
}
"""Limit, usage, and the line of memory.stat with the file cache that can be reclaimed."""
_QUOTA_FILES = {1: ("cpu.cfs_quota_us", "cpu.cfs_period_us"), 2: ("cpu.max",)}
"""Together they hold the processor time allowed in each period, and the period."""


def available_bytes() -> float:
    """The memory that can be taken without swapping."""
    import psutil

    free = psutil.virtual_memory().available
    for version, folder in _groups("memory"):
        limit, usage, cache = _MEMORY_FILES[version]
        with suppress(ValueError, IndexError):  # No such group, or its limit reads "max".
            room = int(_words(folder / limit)[0]) - sum(map(int, _words(folder / usage)))
            statistics = _words(folder / "memory.stat")
            if cache in statistics:
                room += int(statistics[statistics.index(cache) + 1])
            free = min(free, room)
    return float(max(free, 0))


def usable_cores() -> int:
    """The physical cores that this process can keep busy."""
    import psutil

    counts = [psutil.cpu_count(logical=False) or psutil.cpu_count() or 1, *_core_quotas()]
    if hasattr(psutil.Process, "cpu_affinity"):
        counts.append(len(psutil.Process().cpu_affinity()))
    return min(counts)


def keep_threads_within_quota() -> None:
    """Shrink the thread pools of the libraries loaded so far, which count the host's cores."""
    if quotas := _core_quotas():
        from threadpoolctl import ThreadpoolController

        for pool in ThreadpoolController().lib_controllers:
            if pool.num_threads > min(quotas):
                pool.set_num_threads(min(quotas))


def _core_quotas() -> list[int]:
    quotas = []
    for version, folder in _groups("cpu"):
        words = [word for name in _QUOTA_FILES[version] for word in _words(folder / name)]
        with suppress(ValueError):  # No such group, or its quota reads "max".
            allowed, period = map(int, words)
            if allowed > 0:
                quotas.append(math.ceil(allowed / period))
    return quotas


def _groups(controller: str) -> Iterator[tuple[int, Path]]:
    """Version and folder of this process's control group, and of each one above it.

    A container often sees its own group as the root, whatever path it is told.
    """
    for line in _text(_OWN_CGROUPS).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:
            version, roots = 2, {_CGROUP}
        elif controller in controllers.split(","):
            version, roots = 1, {_CGROUP / controller, _CGROUP / controllers}
        else:
            continue
        own = Path(group.lstrip("/"))
        for root in roots:
            for level in (own, *own.parents):
                yield version, root / level


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="surrogateescape")
    except OSError:
        return ""
