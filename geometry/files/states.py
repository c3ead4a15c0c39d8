"""Which stress fields of a result file are elastic load states."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from geometry.errors import GeometryError
from geometry.files.raw import RawMesh, State
from geometry.wording import listing

INELASTIC_STRAIN = 1e-6
"""Plastic or creep strain below this is rounding noise; in steel it is worth 0.2 MPa."""

_NOT_ASSESSABLE = {
    State.HARMONIC: (
        "comes from a harmonic (steady-state) analysis, whose stresses have a real and an "
        "imaginary part at each frequency and are no load state. Write the stresses at the "
        "extremes of the vibration as real fields, or solve these as static steps."
    ),
    State.INELASTIC: (
        "has plastic or creep strain, but the assessment needs linear-elastic stresses: it allows "
        "for yielding itself, and would read these too low. Solve again with an elastic material."
    ),
}
_NO_LOAD_STATE = (State.MODE, State.BUCKLING_LOAD)


def require_elastic(raw: RawMesh, names: Collection[str]) -> None:
    """Refuse fields that no factor can turn into an elastic load state."""
    for state, fault in _NOT_ASSESSABLE.items():
        if bad := [f'"{name}"' for name in names if raw.states.get(name) is state]:
            raise GeometryError(f"the stress {bad[-1]} {fault}")


def load_states(raw: RawMesh) -> tuple[list[str], list[str]]:
    """The stress fields to read where the user names none, and notes on the others."""
    require_elastic(raw, raw.stress_names)
    names = [name for name in raw.stress_names if raw.states.get(name) not in _NO_LOAD_STATE]
    others = listing((f'"{name}"' for name in raw.stress_names if name not in names), 4)
    if others and not names:
        raise GeometryError(
            f"the file holds only the results of a modal or buckling analysis ({others}). A mode "
            "shape has an arbitrary scale and is no load state. Solve the loads in a static step."
        )
    return names, [f"Left out, being modal or buckling results: {others}."] if others else []


def doubts_on_named(raw: RawMesh, names: Collection[str]) -> Iterator[str]:
    """Why the fields that the user named may not show the highest stress."""
    for name in names:
        if raw.states.get(name) is State.MODE:
            yield (
                f'"{name}" is a mode shape, whose stresses have an arbitrary scale. Solve the real '
                "load in a static step, and name that."
            )
        passed = [
            other
            for other, state in raw.states.items()
            if other.startswith(f"{name} increment ") and state is not State.ON_THE_WAY
        ]
        if passed and not set(passed) & set(names):
            yield (
                f'"{name}" is only the end of a step whose stresses rise and fall. Name its '
                f"extremes as loads too, from: {listing(passed, 4)}."
            )
