"""No module needs itself by way of others, not even inside a function or only for its types."""

import ast
import graphlib
from pathlib import Path

import graphlode as gl

ROOT = Path(gl.__file__).parent
FILES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            for name in node.names:
                whole = f"{node.module}.{name.name}"
                yield whole if whole in FILES or whole == "graphlode._core" else node.module


def test_there_is_no_import_circle():
    needs = {module: set(imported_by(path)) & FILES.keys() for module, path in FILES.items()}
    # The package itself imports a name only when a user first asks for it.
    del needs["graphlode"]
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert order.index("graphlode._results.record") < order.index("graphlode._results.patterns")
