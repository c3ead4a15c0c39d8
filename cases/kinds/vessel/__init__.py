"""Pressure cycles on the cylinders and spheres of a vessel, to EN 13445-3."""

from cases.kinds.vessel.analysis import analyse
from cases.kinds.vessel.schema import VesselCase

SCHEMA = VesselCase

__all__ = ["SCHEMA", "analyse"]
