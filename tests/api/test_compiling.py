"""``wavecol compile``. These tests use the cache that the others do, so that nothing is compiled twice."""

import os
import re
from pathlib import Path

from click.testing import CliRunner

from wavecol.batching.compiling import compile_kernels
from wavecol.cli import main

ROOT = Path(__file__).parent.parent.parent


def test_no_kernel_is_left_uncompiled():
    declared = {
        ".".join(("wavecol", *path.relative_to(ROOT).with_suffix("").parts, name))
        for folder in ("models", "pricing")
        for path in ROOT.glob(f"{folder}/**/*.py")
        for name in re.findall(r"^@hot_loop\ndef (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    }
    kernels = compile_kernels()
    assert len(declared) > 25
    assert sorted(declared - {*kernels.compiled, *kernels.loaded}) == [], "add a case to the problem's warm_up.py"
    cached = [name for _, _, names in os.walk(kernels.cache, followlinks=True) for name in names]
    assert sum(name.endswith(".nbc") for name in cached) >= len(declared)


def test_a_cache_that_cannot_be_written_is_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", cache := str(tmp_path / "file" / "cache"))
    ran = CliRunner().invoke(main, ["compile", "--jobs", "1"], catch_exceptions=False)
    assert (ran.exit_code, ran.stdout) == (1, "")
    assert ran.stderr.startswith(f"wavecol: the cache {cache} cannot be written: Not a directory")
