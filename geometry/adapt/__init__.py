"""Makes a mesh of a CAD part finer in places, with elements that are long along a fillet."""
