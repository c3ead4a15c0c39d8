"""A shape or file, solved by FE and assessed to FKM."""

from cases.kinds.part.analysis import analyse, part_chapter

__all__ = ["analyse", "part_chapter"]
