from dataclasses import replace

import pytest

import notchwise
from cases.results.chapter import Chapter
from cases.results.records import Check, Section
from cases.results.verdict import judge, judged_part
from notchwise.progress import ProgressLine
from notchwise.terminal import as_text
from tests.cases.shafts import SHAFT


@pytest.fixture(scope="module")
def shaft():
    return notchwise.run(SHAFT)


def with_points(result, points, **changes):
    """The result judged anew for other points."""
    chapter = judged_part(
        lambda **k: replace(result.parts[0], **k | changes), points, [], meshed=True
    )
    verdict, reasons = judge(chapter + Chapter(sections=changes.get("sections", ())))
    return replace(result, parts=chapter.parts, verdict=verdict, reasons=reasons)


def test_the_verdict_and_the_place_come_first(shaft):
    _, verdict, governs, *_ = str(shaft).splitlines()
    assert verdict == "Verdict: PASS" and governs.startswith("Governs: fillet R5 at x = ")


def test_many_reasons_and_warnings_take_about_twenty_lines(shaft):
    point = replace(shaft.parts[0].governing, named=False, status="unconverged", note="Refine.")
    points = [
        replace(point, name=f"hot spot {n}", place=f"hole Ø9 at [{n}, 0, 0]", mesh_error=n / 5)
        for n in range(1, 31)
    ]
    warnings = (*(f"Warning {n}." for n in range(30)), "Without effect, since so: a.key.")
    result = replace(with_points(shaft, points), warnings=warnings)
    text, everything = as_text(result), as_text(result, verbose=True)
    assert len(result.reasons) == 30 and len(text.splitlines()) <= 20
    assert "Refine. Likewise at 29 more places." in " ".join(text.split())
    assert "a.key" in text and "Warning 29." not in text
    assert all(each in " ".join(everything.split()) for each in (*result.reasons, *warnings))


def test_a_check_of_a_part_may_govern(shaft):
    check = Check(name="Buckling", value=0.407, limit=1.5, utilisation=3.69)
    changes = {"buckling_factor": 0.407, "limit_load_factor": 2.769}
    sections = (Section(title="Stability", checks=(check,)),)
    text = str(with_points(shaft, shaft.parts[0].points, sections=sections, **changes))
    assert "Verdict: FAIL\nGoverns: Buckling\n" in text and "Stiffen the part" in text
    assert "no less than 2.76 times the load; buckles elastically at 0.407 times" in text


def test_the_radius_for_the_drawing_is_rounded_up(shaft):
    edge = replace(
        shaft.parts[0].governing, named=False, place="sharp edge at [0, 25, 0]",
        static_utilisation=1.4, required_radius=0.811,
    )  # fmt: skip
    text = str(with_points(shaft, [edge]))
    assert "needs at least R0.82" in text and "Round the edge with at least R0.82" in text
    tight = replace(edge, name="slot", place="slot", required_radius=None, no_radius_passes=True)
    text = str(with_points(shaft, [edge, tight]))
    assert "slot has no room for one that passes" in text and "needs at least" not in text


def test_a_failure_governs_before_a_higher_stress_in_doubt(shaft):
    real = replace(shaft.parts[0].governing, static_utilisation=1.2)
    rim = replace(real, name="rim", static_utilisation=2.0, idealised_shares=(0.6, 0.6))
    assert with_points(shaft, [rim]).verdict == "unverified"
    assert "FAIL\nGoverns: fillet R5" in str(with_points(shaft, [rim, real]))


@pytest.mark.parametrize("kind", ["point", "nominal", "vessel"])
def test_each_kind_is_short_and_has_its_tables_behind_verbose(cli, kind):
    cli("new", kind, ".")
    brief, verbose = (cli("run", f"{kind}.toml", "--no-report", *v)[1] for v in ((), ["--verbose"]))
    assert "Governs:" in brief and len(brief.splitlines()) <= 20
    assert "──" in verbose and "──" not in brief


def test_progress_keeps_the_estimate_of_the_same_part_in_view():
    line = ProgressLine()
    line.after("shaft: utilisation about 0.6")
    assert line.after("shaft: meshing") == "shaft: meshing (utilisation about 0.6)"
    assert line.after("pin: meshing") == "pin: meshing"
