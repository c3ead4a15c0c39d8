from handcalc.beams import BeamLoad, BeamSupport, solve_beam
from handcalc.profiles import lightest_profile, profile
from handcalc.stresses import allowed_stress, bending_stress
from tests.manual import Page


def test_the_examples_print_what_the_manual_shows(capsys):
    page = Page("docs/python-formulas.md")
    exec("".join(page.blocks("python")), {})
    assert capsys.readouterr().out == "".join(page.blocks("text")) != ""


def test_the_worked_example():
    supports = [BeamSupport(0, "hinge"), BeamSupport(3000)]
    moment = solve_beam(3000, supports, [BeamLoad(1500, force=-80e3)]).max_moment().value

    def check(section):
        return bending_stress(moment, section.modulus).at_most(allowed_stress(330, safety=2))

    section, lightest = profile("IPE 240"), lightest_profile(lambda each: check(each).passed)
    found, says = check(section), Page("docs/hand-calculations.md").says
    says("M = {} · 1500 | {} kNm", moment / 1500, moment / 1e6)
    says("M / W = {} / {} | {} MPa", moment, section.modulus, found.value)
    says("| utilisation | {} / {} | {}, so it fails", found.value, found.limit, found.utilisation)
    says(f"passes is the {lightest.name}, at {{}} MPa", check(lightest).value)
