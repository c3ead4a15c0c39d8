"""What the report says. These tests draw no pictures."""

import dataclasses
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from cases.results.assessment import Factor
from cases.results.records import Chart, Input, Section, Series, Table
from notchwise.report import chain, overview, plotting, typesetting, write_report
from tests.notchwise.report.synthetic import KEY, shaft_result

_CHOICES = {"verdict", "status", "kind", "link", "style", "origin", "concept", "file", "key"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self.text += data


def page(summary, folder):
    assert write_report(summary, {}, folder) == ()
    return Page((folder / "report.html").read_text(encoding="utf-8"))


def with_text(item, change):
    """A copy with every free text changed."""
    if isinstance(item, str):
        return item and change(item)
    if isinstance(item, tuple):
        return tuple(with_text(entry, change) for entry in item)
    if isinstance(item, dict):
        return {change(key): with_text(value, change) for key, value in item.items()}
    if dataclasses.is_dataclass(item):
        names = (field.name for field in dataclasses.fields(item) if field.name not in _CHOICES)
        return replace(item, **{name: with_text(getattr(item, name), change) for name in names})
    return item


def tiles(summary):
    return {tile.label: tile for tile in overview.tiles(summary)}


@pytest.fixture
def summary():
    return shaft_result()[0]


def test_every_text_of_the_result_is_printed(summary, tmp_path):
    texts = set()
    with_text(summary, lambda text: texts.add(text) or text)
    printed = page(summary, tmp_path).text
    marked = set(chain.CONFIRMATIONS) | {"FKM 2012, 3.2"}
    assert {text for text in texts - marked if text.replace("_", "") not in printed} == set()
    assert "clause of FKM 2012" in printed and "3.2 ○" in printed and "Support, local †" in printed


def test_markup_stays_text(summary, tmp_path):
    markup = '"></style></script></title><blink>&amp;{{ 1 }}'
    plain = page(summary, tmp_path)
    marked = page(with_text(summary, lambda text: text + markup), tmp_path)
    assert "blink" not in marked.tags
    assert marked.tags.count("script") == plain.tags.count("script")
    assert f"Stepped shaft{markup}" in marked.text


def findings(summary, folder):
    return page(summary, folder).text.partition("1Findings in full")[2].partition("2Checks")[0]


def test_the_findings_hold_what_limits_trust(summary, tmp_path):
    first = findings(summary, tmp_path)
    for words in (
        "The fillet fails.", "forward ↔ back", "1.11", "12.9 years", "rests on unverified stresses",
        "hand 190, FE 200 MPa", "hand is unsafe", "clamp (utilisation 0.20): Cut face",
        "nσ set by the user", "hot spot 2",
        "The roughness is a guess.", "The axes rotate.", "material.roughness",
    ):  # fmt: skip
        assert words in first


def test_symbols_defaults_and_long_tables_are_in_the_appendix(summary, tmp_path):
    table = Table(title="Angles", columns=("Angle",), rows=tuple((f"{n}°",) for n in range(40)))
    summary = replace(
        summary,
        sections=(Section(title="Drive", tables=(table,)),),
        inputs=(*summary.inputs, Input(key="mesh.method", value="auto", origin="default")),
    )
    body, _, appendix = page(summary, tmp_path).text.partition("Appendix A")
    for words in ("No source or example confirms nσ", "mesh.method", "39°"):
        assert words in appendix and words not in body
    assert "Angles: see table 1" in body and "part.diameter" in body


def test_a_hand_check_can_govern_unless_it_is_an_alternative(summary):
    assert tiles(summary)["Governing point"].value == "fillet"
    found = tiles(replace(summary, checks=(replace(KEY, utilisation=1.6),)))
    assert found["Governing check"].value == "Key pressure"
    assert (found["Utilisation"].value, found["Utilisation"].alarming) == ("1.60", True)


def test_the_life_shown_is_the_shortest_that_counts(summary):
    (part,) = summary.parts
    fillet, singular, excluded = part.points
    points = (
        fillet, replace(singular, life_cycles=10), replace(excluded, life_cycles=20),
        replace(excluded, name="groove", excluded=None, life_cycles=4567),
    )  # fmt: skip
    other = replace(part, name="variant", decisive=False, points=(replace(fillet, life_cycles=1),))
    life = tiles(replace(summary, service_life=None, parts=(replace(part, points=points), other)))
    assert (life["Life"].value, life["Life"].details[0]) == ("4560 cycles", "at shaft: groove")


def test_a_static_assessment_claims_no_life(summary):
    (part,) = summary.parts
    points = tuple(replace(p, fatigue_utilisation=None, life_cycles=None) for p in part.points)
    static = replace(summary, service_life=None, parts=(replace(part, points=points),))
    assert tiles(static)["Life"].value == "not assessed"


def test_hand_checks_alone_make_a_report(summary, tmp_path):
    text = page(replace(summary, parts=(), comparisons=(), service_life=None), tmp_path).text
    assert "Governing checkKey pressure" in text
    assert re.search(r"Thinner key not in the verdict", text)


def test_comparisons_follow_the_links(summary):
    links = [item.link for item in overview.in_link_order(summary.comparisons)]
    assert links == ["reaction", "peak stress"]


def test_the_chain_pairs_factors_by_key(summary):
    stages = chain.chains(summary)[0].stages
    assert [row.alike for row in stages["Material"]] == [True]
    sides = [(bool(row.local), bool(row.nominal)) for row in stages["Design"]]
    assert sorted(sides) == [(False, True), (True, False)]


def test_a_chart_puts_values_at_their_ticks_and_leaves_gaps():
    series = Series(name="a", x=(1e3, 1e4, 1e5, 1e6, 1e8), y=(200, 100, None, 0, 100))
    plot = plotting.plot(Chart(title="", x_label="", y_label="", series=(series,), log_x=True))
    x, y = ({text: at for at, text in axis.marks} for axis in (plot.x, plot.y))
    corners = [("1e3", "200"), ("1e4", "100"), ("1e6", "0"), ("1e8", "100")]
    assert plot.curves[0].line == "M{}L{}M{}L{}".format(*(f"{x[a]:g} {y[b]:g}" for a, b in corners))
    assert x["1e5"] - x["1e4"] == pytest.approx(x["1e4"] - x["1e3"], abs=0.2)


@pytest.mark.parametrize("values", [(), (0.0,), (-5.0, -5.0), (1e-300, 1e300), (None, None)])
@pytest.mark.parametrize("log", [False, True])
def test_degenerate_charts_keep_finite_coordinates(values, log):
    series = Series(name="a", x=(1.0,) * len(values), y=values)
    chart = Chart(title="", x_label="", y_label="", series=(series,), log_x=log, log_y=log)
    plot = plotting.plot(chart)
    assert plot.y.marks and all(plotting.TOP <= at <= plotting.BOTTOM for at, _ in plot.y.marks)
    assert not any(re.search("nan|inf", curve.line + curve.markers) for curve in plot.curves)


def test_symbols_get_subscripts_and_keys_stay_whole():
    text = "K_d,m and Δσ_f, but part.fillet_radius and a.x_y, i_beam.stp, a_bracket <"
    expected = text.replace("<", "&lt;").replace("K_d,m", "K<sub>d,m</sub>")
    assert typesetting.prose(text) == expected.replace("Δσ_f", "Δσ<sub>f</sub>")


def test_the_chain_joins_equal_components_and_hides_round_off():
    factor = Factor(
        key="a", stage="", symbol="a", label="", formula="σ/2",
        components=("axial", "shear", "bend"),
        values=(1e-20, -3e-9, 1.0004), substituted=("2e-20/2", "-6e-09/2", "2.0008/2"),
    )  # fmt: skip
    assert chain.lines(factor) == [
        chain.ChainLine("axial, shear", "0/2 =", "0"),
        chain.ChainLine("bend", "2.0008/2 =", "1.001"),
    ]


def test_the_point_that_governs_fatigue_gets_a_chain_too(summary):
    (part,) = summary.parts
    fillet = replace(part.governing, static_utilisation=2.0)
    groove = replace(fillet, name="groove", named=False, static_utilisation=0.5)
    for fatigue, names in ((1.5, ["fillet", "groove"]), (1.0, ["fillet"])):
        points = (fillet, replace(groove, fatigue_utilisation=fatigue))
        assert [p.name for p in chain.detailed_points(replace(part, points=points))] == names


def test_no_reason_is_lost_from_a_long_list(summary, tmp_path):
    reasons = tuple(f"Reason {count}." for count in range(9))
    first = findings(replace(summary, reasons=reasons), tmp_path)
    assert all(first.count(reason) == 1 for reason in reasons)


def test_a_lower_limit_is_told_from_an_upper_one(summary, tmp_path):
    safety = replace(KEY, name="Safety", value=3.0, limit=1.5, unit="", utilisation=0.5)
    text = page(replace(summary, checks=(KEY, safety)), tmp_path).text
    assert "3 at least 1.5" in text and text.count("at least") == 1
