"""Buckling of a solved part: the modes, the meshes that they need, and the verdict on them."""
