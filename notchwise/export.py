"""The FE models of a case as CalculiX decks, so that a checker can repeat them."""

from __future__ import annotations

from pathlib import Path

from cases.context import Context, blaming
from cases.errors import InputError
from cases.loader import LoadedCase
from cases.run import file_stems, run_analysis


def export_decks(loaded: LoadedCase, folder: Path, context: Context) -> list[Path]:
    chapter = run_analysis(loaded, context)
    stems = dict(zip((part.name for part in chapter.parts), file_stems(chapter.parts), strict=True))
    paths = []
    for model in chapter.models:
        context.progress(f"{model.name}: writing the deck")
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{stems[model.name]}-ccx.inp"
        with blaming(model.name):
            if model.write_deck(path):
                paths.append(path)
    if not paths:
        raise InputError(
            f"{loaded.origin}: this case solves no FE model, so there is none to export"
        )
    return paths
