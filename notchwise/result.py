"""The result of a run, with its fields and pictures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cases.errors import InputError
from cases.results.part import Part
from cases.results.storage import RESULT_FILE, read_summary, summary_fields, to_json
from cases.results.summary import Summary
from postproc.fields import Fields, read_vtu

if TYPE_CHECKING:
    import pyvista


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Summary):
    """All that result.json holds, as attributes, and the fields of each meshed part.

    `run` and `load_result` make it. Values are in N, mm and MPa, and a life of None is unlimited.
    `print(result)` gives the summary of the terminal. docs/results.md has every attribute.

    Attributes:
        verdict: "pass", "fail" or "unverified".
        reasons: Why the verdict is not "pass".
        checks: Every check, with its utilisation; above 1 fails.
        parts: The assessed parts, each with its points.
        fields: The nodal arrays of each meshed part, by its name, for each unit load.

    >>> import notchwise
    >>> result = notchwise.run(notchwise.template("point"))
    >>> result.verdict, result.reasons
    ('pass', ())
    >>> result.governing_part.governing.steps[0].principal
    (380.0, 95.0, 0.0)
    """

    fields: Mapping[str, Fields] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, summary: Summary, fields: Mapping[str, Fields]) -> Result:
        """Join the `summary` of a run and the `fields` of its meshed parts."""
        return cls(**summary_fields(summary), fields=fields)

    def save(self, folder: str | PathLike[str], *, report: bool = True) -> Result:
        """Write the files of `notchwise run`.

        Args:
            folder: Where they go.
            report: Whether report.html and its pictures are written too.

        Returns:
            This result, with a warning for any picture that could not be drawn.

        >>> import notchwise, pathlib
        >>> _ = notchwise.run(notchwise.template("point")).save("results", report=False)
        >>> pathlib.Path("results/result.json").exists()
        True
        """
        from notchwise.output import write_results

        return replace(self, warnings=write_results(self, self.fields, Path(folder), report))

    def to_json(self) -> str:
        """Return the text of result.json.

        >>> import json, notchwise
        >>> json.loads(notchwise.run(notchwise.template("point")).to_json())["verdict"]
        'pass'
        """
        return to_json(self)

    def mesh(
        self, part: str | None = None, step: str | int | None = None
    ) -> pyvista.UnstructuredGrid:
        """Return a part's mesh in mm, with the stresses of one step in MPa and the utilisations.

        Args:
            part: Its name; by default the governing part.
            step: Its name or index; by default the most stressed at the governing point.

        >>> import notchwise
        >>> grid = notchwise.run(notchwise.template("part")).mesh(step="up")
        >>> {"mises", "displacement", "fatigue_utilisation"} <= set(grid.point_data)
        True
        """
        from notchwise import viewing

        return viewing.grid(*self._meshed(part), step)

    def plotter(self, part: str | None = None, **options: Any) -> pyvista.Plotter:
        """Return the viewer, ready for `.show()`.

        Args:
            part: Its name; by default the governing part.
            options: Those of `notchwise.viewing.plotter`, such as `field`, `step`, `point` and
                `cut`.

        >>> import notchwise
        >>> result = notchwise.run(notchwise.template("part"))
        >>> result.plotter(field="mises", off_screen=True).close()
        """
        from notchwise import viewing

        return viewing.plotter(*self._meshed(part), **options)

    def screenshot(
        self, path: str | PathLike[str], part: str | None = None, **options: Any
    ) -> Path:
        """Save a picture, and return its path. It needs no screen.

        Args:
            path: A file name that ends in .png.
            part, options: As for `plotter`.

        >>> import notchwise
        >>> result = notchwise.run(notchwise.template("part"))
        >>> result.screenshot("fillet.png", field="fatigue", point="fillet").exists()
        True
        """
        from notchwise import viewing

        return viewing.screenshot(*self._meshed(part), Path(path), **options)

    def _meshed(self, name: str | None) -> tuple[Part, Fields]:
        meshed = [part for part in self.parts if part.name in self.fields]
        if not meshed:
            raise InputError("this result has no meshed part to show")
        chosen = [part for part in meshed if name in (None, part.name)]
        if not chosen:
            names = "; ".join(part.name for part in meshed)
            raise InputError(f'no meshed part is named "{name}"; there are: {names}')
        part = max(chosen, key=lambda part: (part.decisive, part.governing.utilisation))
        return part, self.fields[part.name]

    def __repr__(self) -> str:
        return f"<Result {self.title!r}: {self.verdict}>"

    def __str__(self) -> str:
        from notchwise.terminal import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from notchwise.report import notebook_html

        return notebook_html(self, self.fields)


def load_result(folder: str | PathLike[str]) -> Result:
    """Open what a run wrote, without solving again.

    Args:
        folder: The folder of the results, or its result.json.

    >>> import notchwise
    >>> _ = notchwise.run(notchwise.template("point"), output="results", report=False)
    >>> notchwise.load_result("results").verdict
    'pass'
    """
    path = Path(folder)
    path = path if path.is_file() and path.suffix == ".json" else path / RESULT_FILE
    summary = read_summary(path)
    return Result.of(summary, _StoredFields(path.parent, summary))


class _StoredFields(Mapping[str, Fields]):
    """Reads each VTU file when it is first asked for."""

    def __init__(self, folder: Path, summary: Summary) -> None:
        self._folder = folder
        self._parts = {part.name: part for part in summary.parts if part.file}
        self._read: dict[str, Fields] = {}

    def __getitem__(self, name: str) -> Fields:
        part = self._parts[name]
        if name not in self._read:
            path = self._folder / Path(part.file or "").name
            try:
                self._read[name] = read_vtu(path, part.states or part.loads)
            except Exception as error:  # meshio raises many kinds.
                raise InputError(
                    f"{path}: is missing or damaged ({error or type(error).__name__}); "
                    "run the case again"
                ) from None
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)
