"""The cache of compiled kernels."""

import importlib.util
import os
import resource
import subprocess
import sys

import pytest
from numba.core import caching, config

KERNEL = """
from wavecol.pricing.compiler import hot_loop

@hot_loop
def double(x):
    return 2 * x
"""


@pytest.fixture
def hits(tmp_path, monkeypatch):
    """Import a kernel afresh and call it, as a new process would. The answer is 1 if it came from the cache."""

    def call():
        spec = importlib.util.spec_from_file_location("kernel", file)
        monkeypatch.setitem(sys.modules, "kernel", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        assert module.double(21) == 42
        return sum(module.double.stats.cache_hits.values())

    (tmp_path / "site").mkdir()
    (file := tmp_path / "site" / "kernel.py").write_text(KERNEL)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home" / "cache"))
    return call


def test_a_damaged_or_full_cache_costs_one_recompile(hits, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
    try:
        on_a_full_disk = hits()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert [on_a_full_disk, hits()] == [0, 0]
    for pattern, zeros in (("*.nbi", slice(None)), ("*.nbc", slice(1000, 1200))):
        (file,) = tmp_path.rglob(pattern)
        content = bytearray(file.read_bytes())
        content[zeros] = bytes(len(content[zeros]))
        file.write_bytes(content)
        assert hits() == 0
    assert hits() == 1


def test_an_installation_that_cannot_be_written_caches_in_the_users_folder(hits, tmp_path):
    (tmp_path / "site" / "__pycache__").touch()  # a file in its place stops even the superuser
    assert [hits(), hits()] == [0, 1]
    assert list((tmp_path / "home").rglob("*.nbc"))


@pytest.mark.parametrize("named", [False, True])
def test_a_cache_that_has_become_read_only_is_still_read(named, hits, tmp_path, monkeypatch):
    def refuse(_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "named") * named)
    assert hits() == 0
    for locator in caching.CacheImpl._locator_classes:  # permissions would not stop the superuser
        monkeypatch.setattr(locator, "ensure_cache_path", refuse)
    assert hits() == 1


def test_processes_that_share_locks_compile_a_kernel_once(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    program = (
        "import kernel, pathlib; type(kernel.double._cache).locks = pathlib.Path(); "
        "kernel.double(21); print(sum(kernel.double.stats.cache_hits.values()))"
    )
    settings = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": "cache"}, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", program], **settings) for _ in range(2)]
    assert sorted(int(process.communicate()[0]) for process in processes) == [0, 1]
