"""No module imports itself by way of others, not even inside a function or for type checking."""

import tomllib
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp


def import_circle(*packages):
    graph = grimp.build_graph(*packages, exclude_type_checking_imports=False, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def test_the_source_has_no_import_circle():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    circle = import_circle(*project["tool"]["importlinter"]["root_packages"])
    assert not circle, " imports ".join(circle)


def test_lazy_and_type_checking_imports_count(tmp_path, monkeypatch):
    (package := tmp_path / "ring").mkdir()
    (package / "__init__.py").touch()
    (package / "lazy.py").write_text("def late():\n    import ring.typed\n")
    (package / "typed.py").write_text(
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import ring.lazy\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert set(import_circle("ring")) == {"ring.lazy", "ring.typed"}
