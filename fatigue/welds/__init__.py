"""The strength of welded steel, from stresses in the axes of the weld. It knows no mesh.

`details` is the catalogue, `spectra` counts the cycles, `fkm` and `curves` (IIW and EN 1993-1-9)
rate them, and `static` checks toe and throat under the largest load.
"""
