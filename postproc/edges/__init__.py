"""The stress in the real radius of an edge that the model leaves sharp. It knows no FKM.

`stations` finds the edges, `intensities` reads the strength of each term of the `wedge` field from
the FE solution, and `rounding` turns these into stresses with the `local_model` of the radius.
"""
