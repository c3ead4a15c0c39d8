"""Faces that only push, between bodies and on rigid ground: small displacements."""
