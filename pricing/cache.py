"""numba's cache of compiled kernels, made so that a damaged file or a full disk costs a recompile and no more."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, serialize


class _Files(caching.IndexDataCacheFile):  # type: ignore[misc]
    """LLVM crashes on damaged machine code, so each entry is stored with its key and a checksum."""

    def save(self, key: Any, data: Any) -> None:
        content = serialize.dumps(data)
        super().save(key, (key, zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        if (entry := super().load(key)) is None:
            return None
        stored_key, checksum, content = entry
        return pickle.loads(content) if (stored_key, checksum) == (key, zlib.crc32(content)) else None

    def _load_index(self) -> Any:
        try:
            return dict(super()._load_index())
        except Exception:  # unpickling damaged bytes can raise anything
            return {}


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            return None

    def save_overload(self, signature: Any, kernel: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, kernel)
