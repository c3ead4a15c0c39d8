"""What the schema says about each key, for the reference and the app's forms."""

from __future__ import annotations

import ast
import sys
from functools import cache
from inspect import getsource
from itertools import pairwise

from pydantic import BaseModel


def about(table: type[BaseModel], key: str) -> str:
    """The string under the key. pydantic could read it too, but would at every start."""
    name = next(name for name, field in table.model_fields.items() if key == (field.alias or name))
    texts = (_docstrings(owner).get(name) for owner in table.__mro__)
    text = table.model_fields[name].description or next(filter(None, texts), "")
    return " ".join(text.split())


@cache
def _docstrings(owner: type) -> dict[str, str]:
    if getattr(sys.modules[owner.__module__], owner.__name__, None) is not owner:
        return {}  # Made by create_model.
    if not owner.__module__.startswith("cases."):
        return {}
    definition = _classes(owner.__module__)[owner.__name__]
    return {
        ast.unparse(key.target): ast.literal_eval(text.value)
        for key, text in pairwise(ast.iter_child_nodes(definition))
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


@cache
def _classes(module: str) -> dict[str, ast.ClassDef]:
    body = ast.parse(getsource(sys.modules[module])).body
    return {each.name: each for each in body if isinstance(each, ast.ClassDef)}
