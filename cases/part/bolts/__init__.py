"""Bolts: where they stand, what they carry, and their checks."""
