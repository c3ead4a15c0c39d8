"""The page for the person who signs, and the PDF."""

import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import notchwise
from cases.results.records import Check, Section
from notchwise.report import pdf, plain, write_report
from notchwise.report.first_page import first_page
from tests.notchwise.report.synthetic import shaft_result
from tests.notchwise.report.test_content import page, with_text

KEY_OR_SYMBOL = re.compile(r"[α-ωΔ`]|\w_\w|\[\[|[a-z]{2}\.[a-z]{2}")

needs_browser = pytest.mark.skipif(not pdf.find_browser(), reason="needs Chromium")


@pytest.fixture
def summary():
    return shaft_result()[0]


def signed(summary, folder):
    return page(summary, folder).text.partition("Contents")[0]


def with_check(summary, verdict, check, reasons=()):
    """It tops every point."""
    (part,) = summary.parts
    part = replace(part, sections=(Section(title="", checks=(check,)),), reasons=reasons)
    calm = tuple(replace(point, fatigue_utilisation=0.1) for point in part.points)
    return replace(summary, verdict=verdict, reasons=reasons, parts=(replace(part, points=calm),))


def test_it_tells_verdict_place_cure_and_what_the_user_took_over(summary, tmp_path):
    text = signed(summary, tmp_path)
    for words in (
        "not strong enough", "Where it failsshaft: fillet", "1.11", "12.9 years", "Lower the",
        "up to 0.20: clamp", "Set by hand", "1 assumed value", "roughness is a guess", "Signature",
    ):  # fmt: skip
        assert words in text
    assert not KEY_OR_SYMBOL.search(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lower mesh.tolerance to decide.", "Let the mesh be refined further to decide."),
        ("Lower actuator.torque_setting.", "Lower the actuator torque setting."),
        ("It is sharp. Remedy: state its real radius as part.edge_radius; or leave it out with "
         "[[exclude]].",
         "It is sharp. State its real radius; or leave it out, with a stated reason."),
        ("K_p decides.", "the plastic reserve decides."),
        ("They are bonded. Add contact = [{ on = 1 }].", "They are bonded."),
        ("The amplitude exceeds σ_BK,max. Lower it.", ""),
        ('my_part: step "a_b.cde" fails at x = 3.5.', 'my_part: step "a_b.cde" fails at x = 3.5.'),
    ],
)  # fmt: skip
def test_remarks_lose_their_keys_and_keep_the_users_names(text, words):
    assert plain.in_words(text, ["my_part"]) == words


def test_no_mixture_of_remarks_brings_a_key_onto_the_page(summary, tmp_path):
    pieces = (
        "service.cycles_used", "Δj,", "ε_ertr", "[[weld]]", "`on`", "K_BK", "is low.", "Remedy:",
        "Give", "it", "as", "load.pull.force", "bearing_force;", "mesh.max_unknowns.", "R_p ·",
    )  # fmt: skip
    rng = random.Random(1)
    for _ in range(200):
        texts = tuple(" ".join(rng.choices(pieces, k=6)) for _ in range(4))
        made = first_page(replace(summary, verdict="unverified", reasons=texts, warnings=texts))
        assert not KEY_OR_SYMBOL.search(" ".join(made.steps + made.conditions))


def test_what_does_not_fit_or_cannot_be_reworded_is_counted(summary):
    warnings = ("σ_a is high.", *(f"Remark {count}." for count in range(30)))
    made = first_page(replace(summary, warnings=warnings))
    assert made.untold == 31 - sum(text.startswith("Remark") for text in made.conditions) > 10


def test_a_used_up_life_is_the_reason(summary):
    (life,) = summary.service_life.components
    spent = replace(life, damage_used=1.2, years_left=0.0, verified=True)
    summary = with_check(summary, "fail", Check(name="Key", value=0.9, limit=1, utilisation=0.9))
    made = first_page(
        replace(
            summary,
            service_life=replace(summary.service_life, components=(spent,)),
            reasons=("shaft: service.cycles_used exceeds its life of 5 cycles.",),
        )
    )
    assert made.statement == "Its fatigue life is used up."
    assert len(made.steps) == 1 and "Replace" in made.steps[0]


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ('Buckling in step "push"', "Stiffen"),
        ('Weld "a": fatigue at the root', "Enlarge the throat"),
        ("Stress amplitude of bolt 3", "more preload"),
        ("Clamp force against slip of the base", "add bolts"),
    ],
)
def test_each_kind_of_failure_has_its_own_cure(summary, name, cure):
    failed = with_check(summary, "fail", Check(name=name, value=2, limit=1, utilisation=2))
    made = first_page(replace(failed, service_life=None))
    assert name in made.tiles[0].value and cure in made.steps[0]


def test_a_weld_in_doubt_leads_although_it_does_not_decide(summary):
    check = Check(name='Weld "a": toe', value=1.02, limit=1, utilisation=1.02, decisive=False)
    unsure = with_check(summary, "unverified", check, ('Weld "a": toe is within its error.',))
    place, used, *_ = first_page(replace(unsure, service_life=None)).tiles
    assert (place.label, used.value, used.alarming) == ("Most utilised", "1.02", False)


@pytest.mark.slow
@needs_browser
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_the_longest_first_page_is_one_sheet(tmp_path):
    summary, fields = shaft_result()
    long = "Wide words make up many a Long Remark about the Model. " * 6
    check = Check(name="Mounting " * 30, value=1.0, limit=1, utilisation=0.5)
    summary = replace(
        with_text(summary, lambda text: text + " of the Main Mounting" * 8),
        verdict="unverified",
        reasons=tuple(f"{count} {long}" for count in range(9)),
        warnings=tuple(f"{count} {long[:180]}" for count in range(9)),
        checks=tuple(replace(check, utilisation=count / 10) for count in range(9)),
    )
    write_report(summary, {summary.parts[0].name: fields["shaft"]}, tmp_path)
    text = subprocess.check_output(["pdftotext", pdf.write_pdf(tmp_path), "-"], text=True)
    first, second, *_ = text.split("\f")
    assert all(words in first for words in ("UNVERIFIED", "Colours show", "Checked"))
    assert second.startswith("Contents")


@needs_browser
def test_a_pdf_does_not_outlive_its_result(cli, tmp_path):
    notchwise.new("point", tmp_path)
    status, output, _ = cli("run", "point.toml", "-o", "out", "--pdf")
    assert status == 0 and "report.pdf" in output
    assert (tmp_path / "out" / "report.pdf").read_bytes().startswith(b"%PDF")
    assert not list((tmp_path / "out").glob("*/"))
    cli("run", "point.toml", "-o", "out")
    assert not (tmp_path / "out" / "report.pdf").exists()


def test_without_a_browser_the_remedy_comes_before_the_run(cli, monkeypatch, tmp_path):
    notchwise.new("point", tmp_path)
    monkeypatch.delenv("NOTCHWISE_BROWSER", raising=False)
    monkeypatch.setattr(shutil, "which", lambda _name: None)
    status, _, errors = cli("run", "point.toml", "-o", "out", "--pdf")
    assert status == 2 and "NOTCHWISE_BROWSER" in errors and not (tmp_path / "out").exists()


@pytest.mark.skipif(not shutil.which("false"), reason="needs a program that fails")
def test_a_browser_that_prints_nothing_is_named(monkeypatch, tmp_path):
    (tmp_path / "report.html").touch()
    monkeypatch.setenv("NOTCHWISE_BROWSER", "false")
    with pytest.raises(notchwise.AnalysisError, match="printed no PDF"):
        pdf.write_pdf(tmp_path)
