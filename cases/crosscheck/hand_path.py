"""What the hand calculation of one shape hands back."""

from __future__ import annotations

from dataclasses import dataclass

from cases.crosscheck.fe_peak import FePeak
from cases.part.loading import LoadState
from cases.results.assessment import Assessment
from cases.results.chapter import Chapter


@dataclass(frozen=True, eq=False)
class HandPath:
    chapter: Chapter
    state: LoadState
    """That in which the working is written out."""
    gap: str = ""
    """Why the comparison ends before the peak stress, if it does."""
    causes: tuple[str, ...] = ()
    """Why the peak stress can differ from FE's."""
    assessed: tuple[FePeak, Assessment] | None = None
    """The FE points, and the nominal assessment that is compared with theirs."""
    remarks: tuple[str, ...] = ()
    """Paragraphs that follow the account of the stresses."""
