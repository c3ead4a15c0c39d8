import os
import platform
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import geometry
from geometry.errors import GeometryError, MeshingError
from geometry.worker import gmsh_status, load_failure, run_isolated


def dirty_gmsh():
    import gmsh

    state = gmsh.model.getEntities(), gmsh.option.getNumber("Mesh.ElementOrder")
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    os.write(1, b"noise from a library\n")
    return state


def refuse():
    raise GeometryError("too thin", key="d")


def misuse_gmsh():
    import gmsh

    gmsh.model.occ.addSphere(0, 0, 0, -1)


def hoard():
    data = b"x" * 300_000_000
    time.sleep(30)
    return len(data)


def test_calls_share_one_process_but_no_gmsh_state():
    first = run_isolated(os.getpid)
    assert run_isolated(dirty_gmsh) == run_isolated(dirty_gmsh) == ([], 1)
    assert first == run_isolated(os.getpid) != os.getpid()


def test_geometry_error_passes_through_with_its_key():
    with pytest.raises(GeometryError, match="too thin") as caught:
        run_isolated(refuse)
    assert caught.value.key == "d"


@pytest.mark.parametrize(
    ("call", "limits", "message"),
    [
        ((os._exit, 3), {}, "crashed"),
        ((time.sleep, 30), {"timeout": 0.3}, "did not finish within 0.3 s"),
        ((hoard,), {"memory_limit": 250_000_000}, "out of memory"),
        ((misuse_gmsh,), {}, "gmsh failed"),
    ],
)
def test_failure_gives_advice_and_a_fresh_worker(call, limits, message):
    before = run_isolated(os.getpid)
    with pytest.raises(MeshingError, match=message):
        run_isolated(*call, **limits)
    assert run_isolated(os.getpid) != before
    assert not psutil.pid_exists(before)


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: run_isolated(abs, -n), range(8))) == list(range(8))


def test_status_and_missing_libraries(monkeypatch):
    works, version = gmsh_status()
    assert works and version.startswith("4.")
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(platform, "machine", lambda: "aarch64")
    assert "pip has none for Linux on aarch64" in load_failure(ImportError("no gmsh"))
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    assert "apt-get install libglu1-mesa" in load_failure(OSError("libGLU.so.1: not found"))


SCRIPT = """
import os, sys, time
sys.path.insert(0, {root!r})
from geometry.worker import run_isolated
del sys.path[0]
print(run_isolated(os.getpid), flush=True)
run_isolated(time.sleep, 60)
"""


@pytest.mark.parametrize("interrupt", [False, True])
def test_worker_ignores_the_users_modules_and_ends_with_its_parent(tmp_path, interrupt):
    if interrupt and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    for name in ("geometry.py", "gmsh.py"):
        (tmp_path / name).write_text("raise SystemExit('wrong module')")
    # A runner in the background passes on that it ignores Ctrl-C.
    handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    script = tmp_path / "unguarded.py"
    script.write_text(handler + SCRIPT.format(root=str(Path(geometry.__file__).parents[1])))
    with subprocess.Popen(
        [sys.executable, script], cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        time.sleep(0.2)
        parent.send_signal(signal.SIGINT if interrupt else signal.SIGTERM)
    with pytest.raises(psutil.NoSuchProcess):
        for _ in range(200):
            if worker.status() == psutil.STATUS_ZOMBIE:
                raise psutil.NoSuchProcess(worker.pid)
            time.sleep(0.05)
