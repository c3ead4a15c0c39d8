import math
import re
import tomllib

import pytest

import notchwise
from postproc.singularities import SPRINGS
from scripts.write_reference import pages
from tests.manual import ROOT, Page, factor, mises

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
SHAFT = ROOT / "docs" / "examples" / "shaft.toml"
FOLDERS = (
    "notchwise", "cases", "postproc", "solver", "geometry", "fatigue", "handcalc",
    "tests", "benchmarks", "scripts", "docs", ".ci",
)  # fmt: skip
each_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))


def links(path):
    """The file and the anchor of each link within the project."""
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", Page(path).text):
        yield (path.parent / target).resolve() if target else path, anchor


def anchors(path):
    prose = re.sub(r"```.*?```", "", Page(path).text, flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-").lower() for heading in headings}


def test_the_reference_follows_the_schema():
    for page, text in pages().items():
        assert page.read_text(encoding="utf-8") == text, "run: python scripts/write_reference.py"
        assert not re.findall(r"^.*\|  \|$", text, re.MULTILINE), "each key needs a docstring"


@each_page
def test_links_lead_somewhere(path):
    for target, anchor in links(path):
        assert target.exists(), target
        assert not anchor or anchor in anchors(target), f"{target.name}#{anchor}"


@each_page
def test_named_paths_exist(path):
    """A path starts at one of our folders; a bare source file may lie in any of them."""
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", Page(path).text, re.DOTALL))
    for word in re.findall(r"[\w.*/-]+", code):
        if "/" in word and word.split("/")[0] in FOLDERS:
            assert any(ROOT.glob(word)), word
        elif re.search(r"\w\.(py|sh)$", word):
            assert any(any((ROOT / folder).rglob(word)) for folder in FOLDERS), word


def test_every_page_and_picture_is_linked():
    linked = {target for path in PAGES for target, _ in links(path) if target != path}
    assert {*PAGES[1:], *(ROOT / "docs" / "images").iterdir()} - linked == set()


def test_python_examples_print_what_they_say(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "".join(Page("docs/python.md").blocks("python"))
    exec(code, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert promised and capsys.readouterr().out.splitlines() == promised


@pytest.fixture(scope="module")
def shaft():
    return notchwise.run(SHAFT)


def test_the_readme_shows_the_example_and_its_result(shaft):
    page = Page("README.md")
    assert page.blocks("toml") == [SHAFT.read_text(encoding="utf-8")]
    point = shaft.parts[0].governing
    page.says(f"{shaft.verdict}, with a utilisation of {{}} in the {point.face}", point.utilisation)


def test_getting_started(shaft):
    says, point = Page("docs/getting-started.md").says, shaft.parts[0].governing
    assert point.life_cycles is None
    _, *headline = str(shaft).splitlines()[:5]
    says(" ".join(" ".join(headline[:2]).split()))
    says(
        "{} MPa ± {} %, static {}, fatigue {}, life unlimited",
        mises(point), 100 * point.mesh_error, point.static_utilisation, point.fatigue_utilisation,
    )  # fmt: skip
    sharper = notchwise.run(SHAFT, settings={"part.fillet_radius": "1 mm"})
    assert sharper.verdict == "fail"
    says("the fatigue utilisation is {}, and", sharper.parts[0].governing.fatigue_utilisation)


def test_the_service_example_runs(tmp_path):
    record = tmp_path / "one day.csv"
    record.write_text("F (kN),M_t (Nm)\n1,400\n2,500\n1,300\n", encoding="utf-8")
    service = Page("docs/service.md").tables()[0]
    service["history"][0]["file"] = str(record)
    part = notchwise.run(notchwise.template("part") | service | {"fatigue": {}}).parts[0]
    assert part.required_cycles == 50_000 + 2e7 + 7300


def test_the_worked_example_of_peak_stresses(shaft):
    says, point = Page("docs/method.md").says, shaft.parts[0].governing
    first, second = point.convergence
    says("| first | {} | {} MPa | | second | {} | {} MPa |", *first, *second)
    change = second[1] / first[1] - 1
    says("changes by {} %. The estimated mesh error is {} %", 100 * change, 100 * point.mesh_error)
    says("principal stress is {} MPa", factor(point.local, "stress_amplitude"))
    nominal = 1.2e6 / (math.pi * 50**3 / 32)
    says("1.825 × {} = {} MPa", nominal, 1.825 * nominal)
    sharp = notchwise.run(SHAFT, settings={"part.fillet_radius": 0})
    assert (sharp.verdict, sharp.parts[0].governing.status) == ("unverified", "singular")


FKM_EXAMPLE = {
    "stress of {} MPa, and a von Mises stress of {}": "stress_amplitude equivalent_stress",
    "= {} · 1100 | {} MPa": "tensile_size_factor tensile_strength",
    "= {} · 900 | {} MPa": "yield_size_factor yield_strength",
    "R_p = {} · {} / {} | {} |": (
        "equivalent_stress static_safety_factor static_strength static_utilisation"
    ),
    "0.45 · {} | {} MPa": "tensile_strength fatigue_limit",
    "G = {}/mm | {} |": "related_gradient support_number",
    "R_m/400) | {} |": "roughness_factor",
    "− 1)/{}) / n | {} |": "notch_factor design_factor",
    "σ_W / K_WK | {} MPa": "component_fatigue_limit",
    "σ_WK = {} · {} · {} | {} MPa": (
        "mean_stress_factor life_factor component_fatigue_limit service_amplitude"
    ),
    "σ_BK = {} · {} / {} | {} |": (
        "stress_amplitude fatigue_safety_factor service_amplitude fatigue_utilisation"
    ),
    "a_v = {}, and": "fatigue_combined",
}


def test_the_worked_example_of_fkm(shaft):
    says, chain = Page("docs/fkm.md").says, shaft.parts[0].governing.local
    for wording, keys in FKM_EXAMPLE.items():
        says(wording, *(factor(chain, key) for key in keys.split()))
    says("has a utilisation of {}.", factor(chain, "fatigue_components", 1))


def test_the_worked_example_of_the_solver():
    page = Page("docs/solver.md")
    case, added = tomllib.loads(SHAFT.read_text(encoding="utf-8")), page.tables()[0]
    case |= {key: case.get(key, []) + tables for key, tables in added.items()}
    steps = notchwise.run(case).parts[0].point("journal").steps
    step = next(each for each in steps if each.name == "half torque")
    modulus = math.pi * 50**3 / 32
    bending, torsion = 1.2e6 / modulus, 1e6 / (2 * modulus)
    page.says("1,200,000 / {} = {} | {} |", modulus, bending, step.stress[0])
    page.says("2,000,000 / {} = {} | {} |", 2 * modulus, torsion, abs(step.stress[5]))
    page.says("3 τ²) = {} | {} |", math.sqrt(bending**2 + 3 * torsion**2), step.mises)


def test_the_worked_example_of_the_cross_check(shaft):
    says, chain = Page("docs/cross-check.md").says, shaft.parts[0].governing.nominal
    both = {each.name: (abs(each.hand), abs(each.fem)) for each in shaft.comparisons if each.hand}

    def in_bending(key):
        return factor(chain, key, 1)

    says("| equilibrium | {} | {} |", *(moment / 1e6 for moment in both["Bending moment"]))
    says("| M / W | {} | {} |", *both["Nominal stress"])
    says("K_t = {} | {} | {} |", in_bending("stress_concentration"), *both["Peak stress"])
    says("1.5 / {} | {} | {} |", in_bending("service_amplitude"), *both["Fatigue utilisation"])
    strength = factor(chain, "yield_strength"), in_bending("plastic_support_number")
    says("1.5 / ({} · {}) | {} | {} |", *strength, *both["Static utilisation"])
    hand, fe = both["Peak stress"]
    says("is {} % higher", 100 * (fe / hand - 1))


@pytest.mark.slow
def test_the_tutorial_goes_as_it_says(cli):
    page, case = Page("docs/tutorial.md"), ROOT / "docs" / "tutorial" / "bracket.toml"
    _, listing, _ = cli("inspect", case.with_suffix(".step"))
    page.says("{} × {} × {} mm", *map(float, re.search(r"(\d+) x (\d+) x (\d+)", listing).groups()))
    page.says("and {} kg", float(re.search(r"([\d.]+) kg", listing)[1]))
    page.says("The fillet is face {}.", int(re.search(r"(\d+) +1 +cylinder Ø16", listing)[1]))

    tables, exclusion = page.tables()
    assert tables.items() <= tomllib.loads(case.read_text(encoding="utf-8")).items()
    first = notchwise.run(case)
    assert first.verdict == "unverified"
    assert first.parts[0].governing.place.startswith("clamped edge at")
    page.says("`" + SPRINGS.replace(" and ", "` and `") + "`")
    assert SPRINGS in first.reasons[0]
    page.says("fatigue utilisation of {},", first.parts[0].point("fillet").fatigue_utilisation)
    page.says("The cut gives {} MPa, as by hand", first.comparisons[-1].fem)
    second = notchwise.run(case, settings=exclusion)
    assert (second.verdict, second.parts[0].governing.name) == ("pass", "fillet")
    assert second.parts[0].meshes[0].cached
