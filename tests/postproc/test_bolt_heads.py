"""What a head explains is left to the head pressure; nothing else is."""

import numpy as np
import pytest

from postproc.bolt_heads import without_head_stress
from solver.problem import Bolt, BoltHead, State

HEAD = BoltHead((1,), (0.0, 0.0, 20.0), 17.5, 22.49)
BOLT = Bolt("bolt", (HEAD,), (0.0, 0.0, 1.0), 20.0, (1, 1, 1, 1), (4e4, 8e4))
STATES = [State(f"{load}, {level}", (load,), level) for level in (0, 1) for load in (0.0, 1.0)]


@pytest.mark.parametrize(
    ("xyz", "component", "stress", "left"),
    [
        ((9, 0, 20), 2, -520, 0),  # under the head
        ((13, 0, 20), 0, 180, 0),  # radial tension beside it
        ((8.75, 0, 0), 2, -130, 0),  # at the foot of the cone
        ((8.75, 0, 0), 2, -400, -400),  # a thin sleeve
        ((8.75, 0, 20), 1, 200, 200),  # hoop tension at the hole
        ((13, 0, 20.5), 0, 180, 180),  # a fillet that rises beside the head
        ((40, 0, 20), 2, -50, -50),
    ],
)
def test_the_preload_is_taken_out_only_as_far_as_a_head_explains_it(xyz, component, stress, left):
    assembled = np.zeros((1, 4, 6))
    assembled[0, :, component] = np.array([0.5, 0.5, 1, 1]) * stress
    found = without_head_stress([BOLT], STATES, np.array([xyz], dtype=float), assembled)
    assert found == pytest.approx(assembled * left / stress, abs=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_what_a_load_adds_stays(seed):
    random = np.random.default_rng(seed)
    xyz, stress = random.uniform(0, 20, (50, 3)), random.normal(0, 200, (50, 4, 6))
    found = without_head_stress([BOLT], STATES, xyz, stress)
    assert not np.allclose(found, stress)
    assert found[:, 1::2] - found[:, ::2] == pytest.approx(stress[:, 1::2] - stress[:, ::2])
