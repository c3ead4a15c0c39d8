"""Bad input is the user's to mend; a fault of the program must not look like it."""

import pytest

import fatigue
import notchwise
from cases.context import blaming
from fatigue.en_steps import RuleInputError
from geometry.errors import GeometryError, MeshTooLargeError
from handcalc.errors import InputError as HandcalcInputError
from postproc.cuts_geometry import CutError
from solver.errors import ModelError, OutOfMemoryError


@pytest.mark.parametrize(
    ("raised", "shown"),
    [
        (fatigue.FatigueError("a: b"), notchwise.InputError),
        (RuleInputError("a", "b"), notchwise.InputError),
        (HandcalcInputError("a", "b"), notchwise.InputError),
        (GeometryError("a: b"), notchwise.InputError),
        (ModelError("a: b"), notchwise.InputError),
        (CutError("a: b"), notchwise.InputError),
        (MeshTooLargeError("a: b"), notchwise.AnalysisError),
        (OutOfMemoryError("a: b"), notchwise.AnalysisError),
    ],
    ids=lambda each: type(each).__name__,
)
def test_errors_for_the_user_name_the_key(raised, shown):
    with pytest.raises(shown, match=r"^key: a: b$"), blaming("key"):
        raise raised


def test_a_fault_inside_fatigue_is_no_bad_input(monkeypatch):
    monkeypatch.setattr("fatigue.assessment.worst_steps", lambda *_: (1, 2, 3))
    with pytest.raises(ValueError, match="too many values") as caught:
        notchwise.run(notchwise.template("point"))
    assert not isinstance(caught.value, notchwise.NotchwiseError)


def test_ragged_rows_are_bad_input():
    with pytest.raises(fatigue.FatigueError, match="equal length"):
        fatigue.Duty("ragged", [[1, 2], [3]], 1e6)
