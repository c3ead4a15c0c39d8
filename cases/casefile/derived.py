"""The part case that a structure derives from its own inputs."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cases.casefile.reading import validate
from cases.casefile.schema.part import PartCase, part_case_for


def part_case(data: Mapping[str, Any], origin: str) -> PartCase:
    """Validate `data`, which has the tables that users write; messages call it `origin`."""
    return validate(part_case_for(data), data, origin=origin, folder=Path.cwd())
