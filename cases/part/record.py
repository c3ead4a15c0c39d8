"""What result.json keeps of a solved part, beside its points and its verdict."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from cases.part.conditions import describe_actions, describe_supports
from cases.part.materials import describe_material
from cases.part.solved import SolvedPart
from cases.part.sources import part_description
from cases.results.part import Exclusion, Part


def part_record(solved: SolvedPart) -> Callable[..., Part]:
    level, loading, regions = solved.level, solved.loading, solved.refined.survey.regions
    exclusions = (
        Exclusion(
            name=region.table.name,
            reason=region.table.reason,
            region=str(region),
            utilisation=float(solved.utilisation.highest[regions.excluded == index].max(initial=0)),
        )
        for index, region in enumerate(regions.exclusions)
    )
    return partial(
        Part,
        name=solved.name,
        unknowns=level.unknowns,
        description=part_description(solved.case, solved.model),
        material="; ".join(dict.fromkeys(map(describe_material, solved.setup.materials.values()))),
        required_cycles=loading.required_cycles,
        loads=loading.loads,
        steps=loading.steps,
        supports=describe_supports(level, loading),
        actions=describe_actions(level, loading),
        exclusions=tuple(exclusions),
        meshes=tuple(probe.level.run for probe in solved.refined.probes if probe.level.run),
        tolerance=solved.tolerance,
        seconds=solved.seconds,
    )
