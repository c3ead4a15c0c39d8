"""A notch of the catalogue, assessed by nominal stresses alone."""

from cases.kinds.nominal.analysis import analyse
from cases.kinds.nominal.schema import NominalCase

SCHEMA = NominalCase

__all__ = ["SCHEMA", "analyse"]
