"""What meshing, rendering and sweeps all rely on. Their own tests cover limits and clean-up."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from geometry.child_process import ChildDiedError, ChildProcess


@pytest.fixture
def start():
    started = []

    def started_child(*packages):
        started.append(ChildProcess(packages))
        return started[-1]

    yield started_child
    for child in started:
        child.stop()


def test_an_error_comes_back_with_its_traceback_and_spares_the_child(start):
    child = start()
    with pytest.raises(ValueError, match="invalid literal") as caught:
        child.call(int, "x")
    assert "Traceback" in caught.value.__notes__[0]
    assert child.call(int, "7") == 7


def test_a_dead_child_gives_its_status_and_last_words_to_every_call(start):
    child = start()
    for call in ((sys.exit, "no licence"), (abs, -1)):
        with pytest.raises(ChildDiedError) as caught:
            child.call(*call)
        assert (caught.value.status, caught.value.last_words) == (1, "no licence")


def test_another_thread_may_stop_a_call(start):
    child = start()
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(child.call, time.sleep, 60)
        child.stop()
        assert isinstance(call.exception(), ChildDiedError)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_is_left_to_the_parent(start):
    child = start()
    os.kill(child.call(os.getpid), signal.SIGINT)
    assert child.call(abs, -1) == 1


def test_it_starts_without_heavy_libraries(start):
    loaded = start("postproc").call(eval, "list(__import__('sys').modules)")
    assert not {"numpy", "gmsh", "pyvista", "fatigue"} & set(loaded)


def test_neither_a_users_modules_nor_a_talkative_start_disturb_it(start, tmp_path, monkeypatch):
    for name in ("geometry.py", "postproc.py"):
        (tmp_path / name).write_text("raise SystemExit('wrong module')")
    (tmp_path / "sitecustomize.py").write_text("print('hello', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert start("postproc").call(eval, "__import__('postproc.digits').digits.number(2)") == "2"
