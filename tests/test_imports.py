"""The architecture: which part may import which."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BELOW = {"cg": set(), "pricing": set(), "instances": set(), "models": {"cg", "pricing", "instances"}}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield node.module


def own_imports(folder):
    found = {name for path in ROOT.glob(f"{folder}/**/*.py") for name in imports(path)}
    assert found
    return {name for name in found if name.split(".")[0] == "wavecol"}


@pytest.mark.parametrize("part", BELOW)
def test_a_part_imports_only_itself_and_the_parts_below(part):
    assert {[*name.split("."), "api"][1] for name in own_imports(part)} <= BELOW[part] | {part}


@pytest.mark.parametrize("folder", [path.relative_to(ROOT) for path in ROOT.glob("models/*/checker")], ids=str)
def test_a_checker_imports_no_solver(folder):
    allowed = re.compile(r"wavecol\.(instances|models\.result|models\.\w+\.checker)\b")
    assert [name for name in own_imports(folder) if not allowed.match(name)] == []


def test_reading_and_checking_load_no_solver():
    samples = ROOT / "tests" / "samples"
    program = (
        "import sys, wavecol, wavecol.cli\n"
        f"instance = wavecol.read({str(samples / 'instance-1.json')!r})\n"
        f"assert wavecol.check(instance, wavecol.read_result({str(samples / 'result-1.json')!r}))\n"
        "print(sorted({'numba', 'pyscipopt', 'networkx', 'joblib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_every_source_folder_is_packaged():
    folders = {path.parent.relative_to(ROOT) for part in BELOW for path in ROOT.glob(f"{part}/**/*.py")}
    declared = (ROOT / "pyproject.toml").read_text()
    assert [folder for folder in folders if f'"wavecol.{".".join(folder.parts)}",' not in declared] == []


def test_the_modules_of_instances_import_in_no_circle():
    paths = {
        ".".join(("wavecol", *p.relative_to(ROOT).with_suffix("").parts)): p for p in ROOT.glob("instances/**/*.py")
    }
    graph = {name.removesuffix(".__init__"): set(imports(path)) for name, path in paths.items()}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("wavecol.instances.validation") < order.index("wavecol.instances.instance")
