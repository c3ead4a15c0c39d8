"""Stated limits on input. Each lies well above real use; docs/input.md lists them."""

MEGABYTE = 1_000_000

CASE_FILE_BYTES = 10 * MEGABYTE
LOAD_TABLE_BYTES = 1000 * MEGABYTE
"""Of a text file, or of a workbook once unpacked."""
SAMPLES = 20_000_000
"""Rows of one load table."""
STEPS = 10_000
"""Entries of [[step]], or of any other list of tables."""
NESTING = 20
"""Tables and lists inside one another."""
VARIANTS = 10_000
"""Runs of one sweep."""
