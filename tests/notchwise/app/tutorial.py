"""The clicks of docs/tutorial.md, for its test and its pictures."""

from tests.manual import ROOT

BRACKET = ROOT / "docs" / "tutorial" / "bracket.step"
IN_THE_EYE, IN_A_BOLT_HOLE = [103, 8, 71.06], [20.4, -10.4, 11]


def load(user):
    user.choose(["material", "name"], "S355")
    user.fill(["material", "roughness"], "25")
    user.click_part(IN_THE_EYE)
    user.press("Load", ".bar")
    user.fill(["load", 0, "name"], "rod")
    user.choose(["load", 0, "type"], "Force")
    user.fill(["load", 0, "force", 0], "2 kN")


def hold(user):
    user.click_part(IN_A_BOLT_HOLE)
    user.press("+ All 2 like holes")
    user.press("Support", ".bar")
    user.fill(["support", 0, "name"], "bolts")
    user.choose(["support", 0, "type"], "Clamp")


def serve(user):
    user.press("Service")
    user.press("To and fro")
    user.fill(["fatigue", "cycles"], "2e6")
    user.press("fro")
    user.fill(["step", 1, "factors", "rod"], "-0.5")
