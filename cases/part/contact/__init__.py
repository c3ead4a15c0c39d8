"""Contact in a solved part: the mesh that it needs, and its chapter."""
