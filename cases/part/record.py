"""What result.json keeps of a solved part, beside its points and its verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from cases.casefile.schema.selectors import describe
from cases.part.conditions import describe_actions, describe_supports
from cases.part.contact.chapter import contact_records
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.materials import describe_material
from cases.part.solved import SolvedPart
from cases.part.sources import part_description
from cases.results.part import Exclusion, Part


def part_record(solved: SolvedPart, preface: str) -> Callable[..., Part]:
    fe, loading = solved.fe, solved.loading
    return partial(
        Part,
        name=solved.name,
        unknowns=fe.unknowns,
        description=preface + part_description(solved.case, solved.model),
        material="; ".join(dict.fromkeys(map(describe_material, solved.setup.materials.values()))),
        required_cycles=loading.required_cycles,
        loads=loading.typed_loads,
        states=tuple(state.name for state in loading.solved),
        steps=loading.steps,
        supports=describe_supports(fe, loading),
        actions=describe_actions(fe, loading),
        contacts=contact_records(solved),
        exclusions=tuple(_exclusions(solved)),
        meshes=tuple(each.run for each in solved.refined.meshes if each.run),
        tolerance=solved.tolerance,
        seconds=dict(solved.mesh_solver.seconds) if solved.mesh_solver else {},
        limit_load_factor=solved.limit_load_factor,
    )


def _exclusions(solved: SolvedPart) -> Iterator[Exclusion]:
    regions = solved.refined.evaluation(FkmEvaluation).regions
    for index, table in enumerate(solved.case.exclude):
        radius = f"{regions.exclusions[index].reach.radii.max(initial=0):.3g} mm"
        region = f"within {radius} of {list(table.at or ())}"
        if table.on:
            region = f"{describe(table.on)}, and up to {radius} around"
        highest = float(solved.utilisation.highest[regions.excluded == index].max(initial=0))
        yield Exclusion(name=table.name, reason=table.reason, region=region, utilisation=highest)
