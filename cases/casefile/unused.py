"""Warnings for inputs that a structure does not read."""

from __future__ import annotations

from collections.abc import Iterable

from cases.casefile.schema.base import Table


def written(table: Table, keys: Iterable[str], prefix: str = "") -> list[str]:
    """Those of `keys` that the case file gives, with `prefix` before each."""
    return [prefix + key for key in keys if key in table.model_fields_set]


def without_effect(keys: list[str], why: str) -> tuple[str, ...]:
    """One warning for all `keys`, or none. `why` ends with the remedy."""
    return (f"Without effect: {', '.join(keys)}. {why}",) if keys else ()
