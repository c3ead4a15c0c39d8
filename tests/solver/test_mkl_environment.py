"""MKL reads its variables once, so each test starts a process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from solver import mkl

pytestmark = pytest.mark.skipif(not mkl.is_installed(), reason="MKL is not installed")

SOLVE = """
import numpy as np
from scipy.sparse import bsr_array
from solver import mkl
from solver.linear import solver_status
{before}
works, line = solver_status()
if works:
    matrix = bsr_array(np.eye(6) + 1, blocksize=(3, 3))
    line = mkl.Product(matrix).multiply(np.ones((6, 2))).sum()
print(works, line)
"""


def printed(variables, before=""):
    command = [sys.executable, "-c", SOLVE.format(before=before)]
    root = Path(__file__).parents[2]
    return subprocess.check_output(command, cwd=root, env=os.environ | variables, text=True)


@pytest.mark.parametrize(
    "variables",
    [
        {"MKL_INTERFACE_LAYER": "ILP64", "MKL_THREADING_LAYER": "TBB", "MKL_VERBOSE": "1"},
        {"MKL_INTERFACE_LAYER": "GNU,ILP64", "MKL_THREADING_LAYER": "GNU", "MKL_CBWR": "AUTO"},
    ],
)
def test_variables_meant_for_other_programs_change_nothing(variables):
    assert printed(variables) == "True 84.0\n"


def test_an_mkl_that_already_runs_with_long_integers_is_refused():
    line = printed({"MKL_INTERFACE_LAYER": "ILP64"}, before="mkl._load().MKL_Get_Max_Threads()")
    assert line.startswith("False") and "MKL_INTERFACE_LAYER" in line
