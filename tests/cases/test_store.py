import json
import pickle
import struct
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest

import notchwise
from cases import store
from cases.store import Store
from geometry.errors import MeshTooLargeError
from geometry.model import Refinement, Spot
from tests.cases.shafts import SHAFT, shaft, steps


@pytest.fixture
def work(tmp_path, monkeypatch):
    """Runs the shaft with a cache of its own; gives the result, and whether it meshed or solved."""
    monkeypatch.setenv("NOTCHWISE_CACHE", str(tmp_path))

    def run(settings=None, **options):
        log = []
        result = notchwise.run(SHAFT, settings=settings, progress=log.append, **options)
        return result.parts[0].points[0], any("meshing" in x or "solving" in x for x in log)

    return run


def test_only_what_changes_the_solution_solves_again(work):
    first, solved = work()
    assert solved
    assert work() == (first, False)
    for settings in ({"material.roughness": 50}, {"fatigue.cycles": 1e5}):
        point, solved = work(settings)
        assert not solved
        assert point.fatigue_utilisation != first.fatigue_utilisation
    for settings in (
        {"part.fillet_radius": 4},
        {"material.poisson_ratio": 0.2},
        {"load.bending.moment": [0, 0, 1e6]},
        {"support.1.on": "body"},
    ):
        assert work(settings)[1]


def test_a_cached_run_equals_a_fresh_one_whatever_ran_before(tmp_path, monkeypatch):
    """The cases share their first mesh, and refine it at other places or further."""
    monkeypatch.setenv("NOTCHWISE_CACHE", str(tmp_path))
    cases = [
        shaft(point=[{"name": "journal", "at": [20, 25, 0]}, {"name": "inside", "at": [3, 22, 0]}]),
        shaft(step=steps({"torque": 1}, {"torque": -1})),
        shaft(),
    ]

    def outcome(case, **options):
        [part] = notchwise.run(case, **options).parts
        return part.points, [mesh.unknowns for mesh in part.meshes]

    fresh = [outcome(case, cache=False) for case in cases]
    assert fresh[0][1] != fresh[2][1]
    for index in (0, 1, 2, 1, 0):
        assert outcome(cases[index]) == fresh[index]


def test_a_damaged_entry_is_computed_again(work, tmp_path):
    first, _ = work()
    for number, path in enumerate(tmp_path.iterdir()):
        path.write_bytes(path.read_bytes()[: -1 if number % 2 else 0])
    assert work() == (first, True)


@pytest.mark.parametrize(
    "value",
    [
        (1, 0.1, -np.inf, np.nan, True, None, "σ", b"\0", [(), []], {3: "a", "kind": {}}),
        (np.float64(0.1), np.int32(3), np.bool_(True)),
        [Refinement(2, (Spot((1.0, 2.0, 3.0), 0.5),))],
        MeshTooLargeError("too many unknowns"),
        (np.ones(3, bool), np.empty((0, 3)), np.array(2.0), np.arange(12, dtype=np.int32)[::-5]),
    ],
)
def test_values_come_back_with_their_types(tmp_path, value):
    Store(tmp_path).put("key", value)
    assert repr(Store(tmp_path).get("key")) == repr(value)


def test_arrays_keep_their_layout(tmp_path):
    table = np.arange(24.0).reshape(2, 3, 4)
    Store(tmp_path).put("key", (np.ones(1, bool), table, table.T))
    _, rows, columns = Store(tmp_path).get("key")
    assert rows.tolist() == columns.T.tolist() == table.tolist()
    assert rows.flags.carray and columns.flags.farray


def test_any_changed_byte_is_noticed(tmp_path):
    Store(tmp_path).put("key", {"stress": np.arange(3.0)})
    [path] = tmp_path.iterdir()
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :])
        assert Store(tmp_path).get("key") is None, place


def test_only_arrays_of_numbers_and_our_dataclasses_are_read(tmp_path):
    Store(tmp_path).put("key", 1)
    [path] = tmp_path.iterdir()

    def read(text):
        path.write_bytes(struct.pack("<II", zlib.crc32(text, len(text)), len(text)) + text)
        return Store(tmp_path).get("key")

    def built(module, name, **fields):
        node = {"kind": "dataclass", "module": module, "name": name, "fields": fields}
        return read(json.dumps(node).encode())

    assert built("geometry.model", "Refinement", level=2) == Refinement(2)
    assert built("geometry.model", "Refinement", colour=2) is None
    assert built("geometry.absent", "Refinement") is None
    assert built("pstats", "StatsProfile", total_tt=1, func_profiles=None) is None
    assert built("cases.store", "Path") is None
    assert built("cases.store", "default_folder") is None
    assert read(b'{"kind": "array", "start": 0, "dtype": "O", "shape": [0], "order": "C"}') is None
    assert read(pickle.dumps(1)) is None


def test_what_could_not_be_read_is_not_written(tmp_path):
    @dataclass
    class Foreign:
        value: int = 1

    for value in (Foreign(), np.array([None]), {1, 2}):
        with pytest.raises(TypeError, match="cannot be cached"):
            Store(tmp_path).put("key", value)
    assert not list(tmp_path.iterdir())


def test_concurrent_writers_leave_whole_entries(tmp_path):
    def write_and_read(number):
        Store(tmp_path).put("key", np.full(200_000, number))
        return len(set(Store(tmp_path).get("key")))

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, range(12))) == {1}
    assert len(list(tmp_path.iterdir())) == 1


def test_the_cache_keeps_to_its_size_and_to_its_own_files(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "SIZE_LIMIT", 2500)
    (tmp_path / "notes.txt").write_bytes(bytes(5000))
    for number in range(5):
        Store(tmp_path).put(number, bytes(1000))
    assert len(list(tmp_path.iterdir())) == 3
    assert (tmp_path / "notes.txt").exists()


def test_an_unusable_folder_costs_no_result(tmp_path):
    (tmp_path / "file").touch()
    assert Store(tmp_path / "file" / "cache").fetch("key", lambda: 7) == 7
