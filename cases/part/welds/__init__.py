"""The welds of a part.

`seams` finds them, and `rating` rates them on one mesh by their `rules`. `assessment` serves the
refinement with `errors` and a `plan`. `chapter` gathers `checks`, `remarks` and `working`.
"""
