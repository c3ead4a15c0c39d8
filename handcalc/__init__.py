"""Hand calculations that carry their formula, inputs and limit.

Units are N, mm, MPa and degrees unless a docstring names others. Impossible input raises
`handcalc.errors.InputError`.
"""
