"""The table [buckling]."""

from __future__ import annotations

from cases.casefile.schema.base import Table
from cases.casefile.schema.strength import AtLeastOne


class Buckling(Table):
    factor: AtLeastOne | None = None
    """Elastic buckling factor that a bar or plate needs to pass; by default 2 to 25 times j_ges."""
    shell_factor: AtLeastOne | None = None
    """The same for a shell; by default 4 to 25 times j_ges."""
