"""Pass, fail or unverified. A pass needs proof; so does a fail; all else is unverified."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from cases.results.chapter import Chapter
from cases.results.part import Part, Point, Verdict
from cases.results.records import Check, ServiceLife
from cases.results.remarks import Remark, notes_and_doubts
from cases.results.service import ageing_of
from postproc.convergence import safe_margin
from postproc.digits import utilisation as shown


def judge(chapter: Chapter) -> tuple[Verdict, tuple[str, ...]]:
    """The verdict of a part or of a whole case, and why it is no pass."""
    exceeded = _exceeded(chapter.checks)
    reasons = tuple(dict.fromkeys((*exceeded, *chapter.failures, *chapter.doubts)))
    if exceeded or chapter.failures:
        return "fail", reasons
    return "unverified" if chapter.doubts else "pass", reasons


def _exceeded(checks: Iterable[Check]) -> tuple[str, ...]:
    return tuple(
        f"{check.name} has a utilisation of {shown(check.utilisation)}."
        for check in checks
        if check.decisive and not check.utilisation <= 1
    )


def _point_findings(points: Sequence[Point], meshed: bool) -> Chapter:
    """Without a mesh, the stresses are taken as given."""
    failures, doubts, undecided = [], [], {}
    idealised, governing = dict[str, str](), governing_point(points)
    for point in points:
        if point.excluded:
            continue
        value, error, where = point.utilisation, point.mesh_error, point.label
        has = f"{where} has a utilisation of" if meshed or len(points) > 1 else "The utilisation is"
        if point.singular:
            if point.could_govern:
                doubts.append(
                    f"{where} could govern, and the {point.artefact} has no finite stress. "
                    f"Remedy: {point.remedy}; or leave it out with [[exclude]]."
                )
        elif _only_collapses(point) and not (point is governing and fails(point)):
            continue  # All places that yield share this figure, and the check on collapse has it.
        elif fails(point):
            failures.append(f"{has} {shown(value)}.")
        elif _idealised(point):
            cause = point.artefact or "edge of a pressure"
            idealised.setdefault(
                cause,
                f"{has} {shown(value)}, which depends on how the {cause} is modelled. "
                "Remedy: let `on` select all the faces that really carry it, and give a pin's "
                "force as bearing_force; or leave the place out with [[exclude]].",
            )
        elif _unsettled(point) and _could_fail(point):
            size = "" if error is None else f" (error about {100 * error:.2g} %)"
            doubts.append(f"{where} has not converged{size} and could govern. {point.note}")
        elif value > 1 >= (point.fatigue_utilisation or 0.0):
            undecided[value] = (
                f"{has} {shown(value)} by the lower bound of the limit load, and "
                f"{shown(point.proven_utilisation)} by the upper one, so the analysis cannot "
                "decide. Strengthen the part a little, or lower mesh.size_factor."
            )
        elif value > 1:
            undecided[value] = (
                f"{has} {shown(value)} by the sum rule, an estimate on the safe side for stresses "
                "that do not rise and fall together. Without it, the fatigue utilisation is "
                f"{shown(point.local.proven_fatigue_utilisation)}, so the method cannot decide. "
                "Lower the stress until the sum is at most 1, or test the part."
            )
        elif (
            error is not None
            and _by_stress(point) * (1 + error) > 1
            and point.status == "converged"
        ):
            doubts.append(
                f"{has} {shown(value)}, which is within its mesh error "
                f"({100 * error:.2g} %) of the limit; lower mesh.tolerance to decide."
            )
    doubts += idealised.values()
    if undecided:
        doubts.append(undecided[max(undecided)])
    if meshed and any(point.status == "unchecked" for point in points):
        doubts.append("The mesh was given, so its error is unknown. Run the CAD file to verify.")
    return Chapter(failures=tuple(failures), doubts=tuple(doubts))


def has_failing(points: Sequence[Point]) -> bool:
    """Whether these points of a mesh make a fail, whatever else is found."""
    return bool(_point_findings(points, meshed=True).failures)


def _only_collapses(point: Point) -> bool:
    return (point.local.proven_static_utilisation or 0.0) > 1 >= (point.fatigue_utilisation or 0.0)


def _could_fail(point: Point) -> bool:
    """Whether a safe multiple of its mesh error could take the point over the limit."""
    if point.mesh_error is None or not point.could_govern:
        return point.could_govern or point.utilisation > 1
    return point.utilisation * safe_margin(point.mesh_error) > 1


def fails(point: Point) -> bool:
    """Whatever the mesh, the safe-side estimates and the way loads and supports are spread."""
    pairs = zip(point.proven_utilisations, point.idealised_shares, strict=True)
    least = max(value * (1 - share) for value, share in pairs)
    if point.status != "unconverged":
        return least > 1
    return point.mesh_error is not None and least > 1 + 2 * point.mesh_error


def _as_fine_as_useful(point: Point) -> bool:
    """It lies where an idealised traction ends, and no finer mesh would lower its error."""
    return point.mesh_error is not None and point.mesh_error <= point.least_error


def _unsettled(point: Point) -> bool:
    return point.status == "unconverged" and not _as_fine_as_useful(point)


def _idealised(point: Point) -> bool:
    """It may exceed the limit, and a load or support of another shape could decide that."""
    if point.status == "unconverged" and _as_fine_as_useful(point):
        return point.utilisation * (1 + 2 * (point.mesh_error or 0.0)) > 1
    return point.proven_utilisation > 1 and any(point.idealised_shares)


def _by_stress(point: Point) -> float:
    """The utilisation that a stress error changes. Where K_p governs, the stress cancels out."""
    if point.local.proven_static_utilisation is None:
        return point.utilisation
    return point.fatigue_utilisation or 0.0


def governing_point(points: Sequence[Point]) -> Point:
    """The most utilised point that counts; among equals the most stressed, then a named one."""
    counted = [point for point in points if not point.excluded] or list(points)
    counted = [point for point in counted if point.could_govern or not point.singular] or counted
    above = [p for p in counted if not p.singular and p.utilisation > 1]
    proven = [point for point in above if point.proven_utilisation > 1]
    candidates = [point for point in proven if fails(point)] or proven or above or counted
    highest = max(point.utilisation for point in candidates)
    equals = [point for point in candidates if point.utilisation >= highest * (1 - 1e-9)]
    equals = [point for point in equals if point.status == "converged"] or equals
    most = max(point.mises for point in equals)
    return next(point for point in equals if point.mises >= most * (1 - 1e-6))


def service_findings(service: ServiceLife) -> Chapter:
    failures, doubts = list[str](), list[str]()
    for life in service.components:
        if life.life_cycles and (life.damage_used or 0) > 1:
            (failures if life.verified else doubts).append(
                f"{life.name}: service.cycles_used exceeds its life of "
                f"{life.life_cycles:,.0f} cycles."
            )
    return Chapter(failures=tuple(failures), doubts=tuple(doubts))


def judged_part(
    record: Callable[..., Part],
    points: Sequence[Point],
    remarks: Iterable[Remark],
    *,
    meshed: bool,
    decisive: bool = True,
    checks: Sequence[Check] = (),
) -> Chapter:
    """The chapter of one part. `record` makes it from its points and its verdict.

    `checks` are those of the part as a whole.
    """
    notes, doubts = notes_and_doubts(remarks)
    own = _point_findings(points, meshed) + Chapter(failures=_exceeded(checks), doubts=doubts)
    verdict, reasons = judge(own)
    part = record(
        points=tuple(points),
        governing_point=governing_point(points).name,
        verdict=verdict,
        reasons=reasons,
        decisive=decisive,
        warnings=notes if decisive else (*notes, *doubts),
    )
    if not decisive:
        return Chapter(parts=(part,))
    return Chapter(
        parts=(part,),
        failures=tuple(f"{part.name}: {text}" for text in own.failures),
        doubts=tuple(f"{part.name}: {text}" for text in own.doubts),
        ageing=(ageing_of(part),),
    )
