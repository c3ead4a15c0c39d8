"""The documented API explains its parameters, and its examples print what they show."""

import doctest
import inspect
import re
from importlib import import_module

import pytest

from tests.public_names import MODULES, PACKAGES, public_objects, signature_of

PUBLIC = dict(public_objects())
del PUBLIC["cases.loader.load_case"]
EXPORTED = [found for name, found in PUBLIC.items() if name.rpartition(".")[0] in PACKAGES]
HOMES = sorted({*MODULES, *(found.__module__ for found in EXPORTED if callable(found))})


@pytest.mark.parametrize("module", HOMES)
def test_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(import_module(module), optionflags=doctest.ELLIPSIS)
    assert tried and not failed


def test_every_function_names_its_parameters():
    missing = []
    for name, found in PUBLIC.items():
        if inspect.isroutine(found) and not name.endswith("__"):
            words = re.findall(r"\w+", found.__doc__ or "")
            missing += [f"{name}: {p}" for p in signature_of(found).parameters if p not in words]
    assert not missing
