"""The part before its run: what is drawn, and what each `on` of the case selects on it."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cases.casefile.reading.keys import ABSENT, KeyPath
from cases.casefile.schema.bolt import Bolt
from cases.casefile.schema.contact import Contact
from cases.casefile.schema.geometry import FilePart, PartTable, ShapePart
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.selectors import On
from cases.context import blaming
from cases.errors import InputError
from cases.part.mating import sliding_bodies
from geometry.files import open_model, read_results
from geometry.hull import Hull, hull_of
from geometry.mesh import Selection
from geometry.separation import BodyPair
from notchwise.app.features import describe_part
from notchwise.app.forms import values_of
from notchwise.app.reading import Reading
from notchwise.app.selectors import Picker
from notchwise.app.surfaces import hull_surface
from notchwise.inspection import without_slivers

_ON = TypeAdapter[On](On)


class Preview:
    def __init__(self, part: PartTable) -> None:
        with blaming(""):
            self.hull = _hull(part)
        self._pickers: dict[frozenset[BodyPair], Picker] = {}
        self._sliding: dict[object, frozenset[BodyPair]] = {}
        self._touching = frozenset(self.hull.touching().values())

    @cached_property
    def drawing(self) -> dict[str, Any]:
        return {"surface": hull_surface(self.hull.mesh), **describe_part(self.hull)}

    def sliding(self, reading: Reading) -> frozenset[BodyPair]:
        """The bodies that the complete contacts and bolts of the case take apart."""
        joints = tuple(reading.entries("contact", Contact)), tuple(reading.entries("bolt", Bolt))
        if joints not in self._sliding:
            case = PartCase.model_construct(contact=joints[0], bolt=joints[1])  # type: ignore[call-arg]
            self._sliding[joints] = frozenset(sliding_bodies(case, self.hull.mesh))
        return self._sliding[joints]

    def picker(self, reading: Reading, table: str | int) -> Picker:
        """On the faces that the run will offer to this table. Joints choose among all."""
        apart: frozenset[BodyPair] = self._touching
        if apart and table not in ("contact", "bolt"):
            apart = frozenset()
            with suppress(InputError):  # The check before the run tells.
                apart = self.sliding(reading) & self._touching
        if apart not in self._pickers:
            self._pickers[apart] = Picker(self.hull.bonded_except(apart), self.hull.twins)
        return self._pickers[apart]

    def placements(self, reading: Reading) -> list[dict[str, Any]]:
        """For each selector of the case: its place, and what it selects or why nothing."""
        found = []
        for path, written in values_of("selector", reading.form, reading.data):
            on, error = Selection(), ""
            try:
                on = self.picker(reading, path[0]).select(_ON.validate_python(written))
            except ValidationError:
                continue  # The form shows that fault.
            except InputError as fault:
                error = str(fault)
            faces = self._exposed(on.faces, path[0])
            picked = {"faces": faces, "edges": on.edges, "bodies": on.bodies}
            found.append({"path": path, "picked": picked, "error": error})
        return found

    def selectors(
        self, reading: Reading, path: KeyPath, picked: dict[str, list[int]], written: Any
    ) -> Any:
        """The value of `on` that selects just what was picked; ABSENT for nothing."""
        wanted = Selection(*(tuple(picked.get(key, ())) for key in ("faces", "edges", "bodies")))
        kept = [] if written is ABSENT else written if isinstance(written, list) else [written]
        # A bond is sought among faces that have no names.
        named = path[0] != "contact" or "shape" in reading.data["part"]
        found = self.picker(reading, path[0]).selectors(wanted, kept, named=named)
        return found[0] if len(found) == 1 else found or ABSENT

    def _exposed(self, faces: tuple[int, ...], table: str | int) -> tuple[int, ...]:
        """As `cases.part.mating.exposed`: a load or support spares the faces in a contact."""
        free = tuple(face for face in faces if face not in self.hull.twins)
        return free if free and table in ("load", "support") else faces


def _hull(part: PartTable) -> Hull:
    if isinstance(part, ShapePart):
        return hull_of(part.build())
    assert isinstance(part, FilePart)
    if part.results:
        return Hull(read_results(part.results, part.unit).mesh, refinable=False)
    assert part.file
    return hull_of(without_slivers(open_model(part.file, part.unit)))
