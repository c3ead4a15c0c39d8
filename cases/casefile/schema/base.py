"""What every table and every kind of case has in common."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, StringConstraints

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Table(BaseModel):
    """A TOML table. The string under each key is its entry in the case-file reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        values = {key: getattr(self, key) for key in keys}
        return [key for key, value in values.items() if value is not None and value is not False]

    def written(self, keys: Iterable[str], prefix: str = "") -> list[str]:
        """Those of `keys` that stand in the case file, with `prefix` before each."""
        return [prefix + key for key in keys if key in self.model_fields_set]

    def require_one_of(self, *keys: str) -> None:
        given = self.given(*keys)
        if len(given) != 1:
            found = " and ".join(given) if given else "none"
            raise ValueError(f"give exactly one of {', '.join(keys)}; found {found}")


class Case(Table):
    format: Literal[1] = 1
    """Version of the file format."""
    kind: str
    """What the case describes."""
    title: str = ""
    """Heading of the report."""
    assumed: tuple[str, ...] = ()
    """Keys, such as "part.fillet_radius", that the report marks as assumptions."""


def require_unique(names: Iterable[str], table: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(f"two of [[{table}]] are named {name!r}; rename one")
        seen.add(name)


def require_known(names: Iterable[str], known: Iterable[str], user: str, table: str) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            close = get_close_matches(name, known, n=1)
            remedy = f"did you mean {close[0]!r}?" if close else f"there are: {', '.join(known)}"
            raise ValueError(f"{user} names {name!r}, which is no [[{table}]]; {remedy}")
