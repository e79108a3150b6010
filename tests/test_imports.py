"""The architecture: which part may import which."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import wavecol

ROOT = Path(__file__).parent.parent
BELOW = {"cg": set(), "pricing": set(), "instances": set(), "models": {"cg", "pricing", "instances"}}


def module_of(path):
    parts = [part for part in path.relative_to(ROOT).with_suffix("").parts if part not in ("api", "__init__")]
    return ".".join(["wavecol", *parts])


PATHS = {module_of(path): path for folder in ("api", *BELOW) for path in ROOT.glob(f"{folder}/**/*.py")}
PROBLEMS = sorted({path.parent.name for path in ROOT.glob("models/*/__init__.py")} - {"core", "optical"})


def imports(path):
    """wavecol's own modules, also those that a function or a type annotation imports."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in PATHS)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in PATHS else node.module for name in names if node.module in PATHS)


GRAPH = {module: set(imports(path)) for module, path in PATHS.items()}


def imported_by(package):
    found = {name for module, names in GRAPH.items() if f"{module}.".startswith(f"{package}.") for name in names}
    assert found
    return found


@pytest.mark.parametrize("part", BELOW)
def test_a_part_imports_only_itself_and_the_parts_below(part):
    assert {[*name.split("."), "api"][1] for name in imported_by(f"wavecol.{part}")} <= BELOW[part] | {part}


@pytest.mark.parametrize("folder", ["core", "optical", *PROBLEMS])
def test_in_the_models_imports_go_down_or_to_another_problems_init(folder):
    layers = {"core": ["core"], "optical": ["core", "optical"]}.get(folder, ["core", "optical", folder])
    others = {f"wavecol.models.{problem}" for problem in PROBLEMS if folder in PROBLEMS}
    models = {name for name in imported_by(f"wavecol.models.{folder}") if name.startswith("wavecol.models")}
    assert {name for name in models - others if [*name.split("."), ""][2] not in layers} == set()


API = ["version", "results", "output", "solving", "research", "batching", "plotting", "report", "cli"]


@pytest.mark.parametrize("part", API[1:-1])
def test_a_part_of_the_api_imports_only_those_before_it(part):
    imported = {[*name.split("."), "api"][1] for name in imported_by(f"wavecol.{part}")}
    assert imported <= {*BELOW, *API[: API.index(part) + 1]}
    assert {path.stem for path in ROOT.glob("api/[a-z]*") if path.suffix != ".typed"} == set(API)


def test_there_is_no_circle_of_imports():
    graphlib.TopologicalSorter(GRAPH).prepare()
    assert len(GRAPH) > 200


@pytest.mark.parametrize("problem", sorted({each.statement.split(".")[0] for each in wavecol.models.PROBLEMS.values()}))
def test_every_problem_has_the_same_shape(problem):
    assert {f"wavecol.models.{problem}.{part}" for part in ("options", "statement", "checker", "table")} <= PATHS.keys()


@pytest.mark.parametrize(
    "checker", [module for module in sorted(PATHS) if re.fullmatch(r"wavecol\.models\.\w+\.checker", module)]
)
def test_a_checker_imports_no_solver(checker):
    allowed = re.compile(r"wavecol\.(instances|models\.core\.result|models\.\w+\.(checker|options))\b")
    assert [name for name in imported_by(checker) if not allowed.match(name)] == []


def test_reading_and_checking_load_no_solver():
    samples = ROOT / "tests" / "samples"
    program = (
        "import sys, wavecol, wavecol.cli\n"
        f"instance = wavecol.read({str(samples / 'instance-1.json')!r})\n"
        f"assert wavecol.check(instance, wavecol.read_result({str(samples / 'result-1.json')!r}))\n"
        "print(sorted({'numba', 'pyscipopt', 'networkx', 'joblib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
