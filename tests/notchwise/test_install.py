"""The package works where pip puts it, away from the checkout. Its dependencies are borrowed."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cases.catalogue import TEMPLATES

ROOT = Path(__file__).parents[2]
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
ALONE = ("--no-deps", "--no-build-isolation")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_copy_runs_its_own_cases(source, tmp_path):
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *ALONE, "-w", tmp_path, ROOT], check=True)
        [package] = tmp_path.glob("*.whl")
    elif shutil.which("git") and (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is no git checkout")
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *ALONE, "--target", site, package], check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment)

    code = f"import notchwise as n; [n.template(x) for x in {TEMPLATES}]; print(n.__file__)"
    assert Path(python("-c", code).decode().strip()).is_relative_to(site)
    page = Path("notchwise", "app", "static")
    if source == "wheel":
        assert [p.name for p in sorted((site / page).rglob("*"))] == [
            p.name for p in sorted((ROOT / page).rglob("*"))
        ]
    name = "part" if source == "wheel" else "point"
    python("-m", "notchwise", "new", name, ".")
    assert json.loads(python("-m", "notchwise", "run", f"{name}.toml", "--json"))["parts"]
    assert "</html>" in (tmp_path / "results" / name / "report.html").read_text(encoding="utf-8")
