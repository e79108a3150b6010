import doctest
import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOURCES = [
    path for folder in ("api", "cg", "instances", "models", "pricing") for path in ROOT.glob(f"{folder}/**/*.py")
]
MODULES = [
    ".".join(
        ("wavecol", *(part for part in path.relative_to(ROOT).with_suffix("").parts if part not in ("api", "__init__")))
    )
    for path in sorted(SOURCES)
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_a_modules_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert (failed, attempted > 0) == (0, True)
