"""The case file: its schema, and how files, units and load tables are read."""
