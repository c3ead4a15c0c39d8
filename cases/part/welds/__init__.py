"""The welds of a part: `seams` finds them, `rating` rates one mesh, and `assessment` refines it."""
