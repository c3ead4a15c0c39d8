"""Load tables from CSV, TXT and XLSX files."""
