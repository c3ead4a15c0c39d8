import re
import tomllib
from pathlib import Path

import pytest

import notchwise
from scripts.write_reference import pages

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_reference_follows_the_schema():
    for page, text in pages().items():
        assert page.read_text(encoding="utf-8") == text, "run: python scripts/write_reference.py"
        assert not re.findall(r"^.*\|  \|$", text, re.MULTILINE), "each key needs a docstring"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[^)]*\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_python_examples_print_what_they_say(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL
    )
    code = "".join(blocks)
    exec(code, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert promised and capsys.readouterr().out.splitlines() == promised


def test_the_tutorial_goes_as_it_says():
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    case = ROOT / "docs" / "tutorial" / "bracket.toml"
    tables, exclusion = map(tomllib.loads, re.findall(r"```toml\n(.*?)```", text, re.DOTALL))
    assert tables.items() <= tomllib.loads(case.read_text(encoding="utf-8")).items()
    first = notchwise.run(case)
    assert first.verdict == "unverified"
    assert 'on the edge of the clamped support "bolts"' in first.reasons[0]
    second = notchwise.run(case, settings=exclusion)
    assert second.verdict == "pass"
    assert second.parts[0].meshes[0].cached
    assert f"utilisation of {second.parts[0].governing.fatigue_utilisation:.2f}." in text
    assert abs(second.comparisons[-1].deviation) < 0.01
