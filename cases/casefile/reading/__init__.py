"""From the files that people save to validated tables and columns of numbers."""

from cases.casefile.reading.settings import apply_settings, parse_setting
from cases.casefile.reading.syntax import parse_data, read_case_text, read_data
from cases.casefile.reading.tables.table import read_table
from cases.casefile.reading.validation import validate

__all__ = [
    "apply_settings",
    "parse_data",
    "parse_setting",
    "read_case_text",
    "read_data",
    "read_table",
    "validate",
]
