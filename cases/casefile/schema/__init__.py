"""The keys of a case file, format 1. Validated values are plain floats in N, mm, MPa."""
