"""numba's cache of compiled kernels, made quick to load and safe to share.

A damaged file or a full disk costs a recompile and no more. A cache that has become read-only is still read.
"""

import inspect
import pickle
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

from numba.core import caching, config, serialize
from numba.core.runtime import rtsys


class _Files(caching.IndexDataCacheFile):  # type: ignore[misc]
    """LLVM crashes on damaged machine code, so each entry is stored with its key and a checksum."""

    def save(self, key: Any, data: Any) -> None:
        content = serialize.dumps(data)
        super().save(key, (key, zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        """The pickled kernel, if it is there and whole."""
        if (entry := super().load(key)) is None:
            return None
        stored_key, checksum, content = entry
        return content if (stored_key, checksum) == (key, zlib.crc32(content)) else None

    def _load_index(self) -> Any:
        try:
            return dict(super()._load_index())
        except Exception:  # unpickling damaged bytes can raise anything
            return {}


class _FirstChoice:
    """Locates the cache in NUMBA_CACHE_DIR, or else beside the code, whether or not that can be written."""

    @staticmethod
    def from_function(function: Callable[..., Any], file: str) -> Any:
        user_provided, beside_the_code = caching.CacheImpl._locator_classes[:2]
        return (user_provided if config.CACHE_DIR else beside_the_code)(function, file)


class _Locators(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (*caching.CacheImpl._locator_classes, _FirstChoice)


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One kernel's cache. It is written to the first of numba's folders that can be written.

    Attributes:
        locks: A folder shared by processes that are filling the cache. If it is set, each waits for a kernel that
            another is compiling, and a cache that cannot be written raises `OSError`.
    """

    _impl_class = _Locators
    locks: ClassVar[Path | None] = None

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._first_choice = _FirstChoice.from_function(function, inspect.getfile(function))
        stamp = self._impl.locator.get_source_stamp()
        folders = dict.fromkeys([self._cache_path, self._first_choice.get_cache_path()])
        self._readable = [_Files(folder, self._impl.filename_base, stamp) for folder in folders]
        self._cache_file = self._readable[0]
        self._lock_name = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own version first imports all that its compiler needs, which machine code does not."""
        self._lock()
        named = self.locks is not None and config.CACHE_DIR  # then no other folder will do
        for files in (self._readable[-1:] if named else self._readable) if self._enabled else ():
            try:
                if (content := files.load(self._index_key(signature, context.codegen()))) is None:
                    continue
                if b"NRT_" in content:  # it refers to numba's runtime, which takes a while to set up
                    rtsys.initialize(context)
                kernel = self._impl.rebuild(context, pickle.loads(content))
            except Exception:  # as for the index
                continue
            self._unlock()
            return kernel
        if self.locks is not None:
            with self._writing():  # fail before compiling, not after
                (self._first_choice if named else self._impl.locator).ensure_cache_path()
        return None

    def save_overload(self, signature: Any, kernel: Any) -> None:
        with self._writing():
            super().save_overload(signature, kernel)
        self._unlock()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if self.locks is not None:
                raise OSError(error.errno, error.strerror, config.CACHE_DIR or self._cache_path) from None

    def _lock(self) -> None:
        while self.locks is not None:
            try:
                (self.locks / self._lock_name).mkdir()
                return
            except FileExistsError:
                time.sleep(0.02)

    def _unlock(self) -> None:
        if self.locks is not None:
            (self.locks / self._lock_name).rmdir()
