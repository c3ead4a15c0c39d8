"""The part case that a structure derives from its own inputs."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from cases.casefile.reading import validate
from cases.casefile.schema.part import PartCase, part_case_for
from cases.casefile.schema.strength import Assessed


def inherited(case: BaseModel) -> dict[str, Any]:
    """The tables that a structure hands on to its FE models as they are."""
    return {key: getattr(case, key) for key in (*Assessed.model_fields, "mesh")}


def part_case(data: Mapping[str, Any], origin: str) -> PartCase:
    """Validate `data`, which has the tables that users write; messages call it `origin`."""
    return validate(part_case_for(data), data, origin=origin, folder=Path.cwd())
