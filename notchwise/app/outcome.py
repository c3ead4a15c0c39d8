"""A result in the terms of the browser: verdict, what to do, hot spots, and fields to paint."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from cases.errors import InputError
from cases.results.part import Part, Point, Weld
from cases.results.records import Check
from geometry.mesh import Indices
from notchwise.app import surfaces
from notchwise.app.reading import Reading
from notchwise.app.remedies import remedies
from notchwise.report import advice, digest, plain
from notchwise.report.first_page import first_page, limits
from notchwise.report.pdf import find_browser
from notchwise.result import Result
from notchwise.viewing import choose_view, subject_of
from postproc import digits
from postproc.fields import Fields
from postproc.scenes import quantities
from postproc.scenes.readout import Readout
from postproc.scenes.skin import Skin

_FIRST_FIELDS = ("utilisation", "static", "fatigue", "life", "mises")


def outcome(result: Result, reading: Reading) -> dict[str, Any]:
    """Of a result that is out of date, only the doubts: no verdict and no figure of it."""

    def advised(texts: Iterable[str]) -> list[dict[str, Any]]:
        return [_advice(text, result, reading) for text in texts]

    if not reading.gave(result):
        return {"current": False, "doubts": advised(digest.grouped(result, result.doubts))}
    found, page = digest.findings(result), first_page(result)
    checks = (each for each in found if isinstance(each.subject, Check))
    return {
        "current": True,
        "verdict": result.verdict,
        "pdf": find_browser() is not None,
        "tiles": [asdict(tile) for tile in page.tiles],
        "statement": page.statement,
        "steps": advised(advice.next_steps(result, found[0] if found else None)),
        "warnings": advised((*limits(result), *result.notes)),
        "checks": [{"label": each.title(result), **_used(each.utilisation)} for each in checks],
        "parts": [_part(part, result) for part in result.parts],
        "governing": result.parts.index(result.governing_part) if result.governing_part else 0,
    }


def _advice(text: str, result: Result, reading: Reading) -> dict[str, Any]:
    """Where a button does the typing, the text need not name the keys."""
    offered = [asdict(each) for each in remedies(text, result, reading)]
    if len(result.parts) == 1:
        text = text.removeprefix(f"{result.parts[0].name}: ")
    return {"text": (offered and plain.in_words(text)) or text, "whole": text, "remedies": offered}


def _used(utilisation: float) -> dict[str, Any]:
    return {"utilisation": utilisation, "text": digits.utilisation(utilisation)}


def _part(part: Part, result: Result) -> dict[str, Any]:
    spots: list[Point | Weld] = [*part.points, *part.welds]
    first = part.governing_weld or part.governing

    def rank(spot: Point | Weld) -> tuple[bool, bool, float]:
        return spot is not first, bool(getattr(spot, "excluded", None)), -spot.utilisation

    return {
        "name": part.name,
        "meshed": part.name in result.fields,
        "spots": [
            _spot(each, spots.index(each), bool(part.file)) for each in sorted(spots, key=rank)
        ],
    }


def _spot(spot: Point | Weld, index: int, meshed: bool) -> dict[str, Any]:
    flag: str = spot.status if meshed and spot.status != "converged" else ""
    label, doubtful = spot.label, bool(flag)
    if isinstance(spot, Point):
        label = spot.label if spot.named or not spot.place else spot.place
        flag = "left out" if spot.excluded else "singular" if spot.singular else flag
        doubtful = (doubtful or spot.singular) and spot.could_govern and not spot.excluded
        flag = "coarse mesh" if flag == "unconverged" and not doubtful else flag
    place = {"doubtful": doubtful, "xyz": spot.xyz, "normal": spot.normal}
    return {"index": index, "label": label, "flag": flag, **place, **_used(spot.utilisation)}


def _meshed(result: Result, index: int) -> tuple[Part, Fields]:
    if not (0 <= index < len(result.parts) and result.parts[index].name in result.fields):
        raise InputError("This part has no mesh to show.")
    return result.parts[index], result.fields[result.parts[index].name]


@lru_cache(maxsize=1)
def _skin(fields: Fields) -> tuple[Skin, Indices]:
    return surfaces.result_skin(fields)


def model(result: Result, index: int) -> dict[str, Any]:
    part, fields = _meshed(result, index)
    keys = [key for key in quantities.available(fields) if key != "model"]
    keys.sort(key=lambda key: (*_FIRST_FIELDS, key).index(key))
    return {
        "surface": surfaces.surface(*_skin(fields)),
        "fields": [{"key": key, **asdict(quantities.QUANTITIES[key])} for key in keys],
        "steps": [step.name for step in part.steps],
        "step": choose_view(part, fields).step,
    }


def painting(result: Result, index: int, key: str, step: int) -> dict[str, Any]:
    """Each vertex's place on the colour scale, from 0 to 1; negative where it has no value."""
    part, fields = _meshed(result, index)
    subject, skin = subject_of(part, fields), _skin(fields)[0]
    values = quantities.at_nodes(fields, key, subject.factors[step], skin.nodes)
    scale = quantities.scale(subject, key, values)
    levels = np.zeros(len(fields.points))
    levels[skin.nodes] = np.clip(scale.position(values), 0, 1)
    return {
        "levels": surfaces.packed(np.nan_to_num(skin.spread(levels), nan=-1.0)),
        "title": scale.title,
        "colours": scale.colours.ravel().tolist(),
        "ticks": [(float(scale.position(np.array(at))), text) for at, text in scale.ticks],
    }


def probe(
    result: Result, index: int, step: int, xyz: list[float], body: int | None, spot: int | None
) -> dict[str, Any]:
    """The values of a listed point, or of the nearest node on a body."""
    part, fields = _meshed(result, index)
    skin, bodies = _skin(fields)
    nodes = skin.nodes if body is None else np.unique(skin.facets[bodies == body])
    node = int(nodes[np.linalg.norm(fields.points[nodes] - xyz, axis=1).argmin()])
    _, place, _, *values = Readout(node, spot).lines(subject_of(part, fields), step)
    return {
        "xyz": fields.points[node].tolist() if spot is None else xyz,
        "place": place,
        "values": [line.split(" = ") for line in values],
    }
