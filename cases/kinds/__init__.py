"""The general kinds of case. Each package has `SCHEMA`, `analyse` and a commented template."""
