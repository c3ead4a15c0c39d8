"""Limits on input, set well above real use so that a wrong file is refused quickly."""

MAX_CAD_BYTES = 200_000_000
"""A STEP, IGES or BREP file."""

MAX_MESH_BYTES = 1_000_000_000
"""A mesh file together with the files it includes."""

MAX_RESULT_BYTES = 2_000_000_000
"""A result file."""

MAX_SOLIDS = 500
"""Solids in one CAD file."""

MAX_FACES = 20_000
"""Faces in one CAD file."""

MAX_INCLUDE_DEPTH = 10
"""Nesting of included files in a solver deck."""

MAX_SET_MEMBERS = 20_000_000
"""Nodes or elements in one generated range of a solver deck."""
