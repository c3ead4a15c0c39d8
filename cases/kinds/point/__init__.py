"""Local stresses that are already known."""

from cases.casefile.schema.point import PointCase
from cases.kinds.point.analysis import analyse

SCHEMA = PointCase

__all__ = ["SCHEMA", "analyse"]
