"""The one way kernels are compiled: cached, IEEE arithmetic, no fastmath."""

import hashlib
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str:
    # numba notices a change to a kernel's own file only. Kernels share code through _numerics alone, so
    # naming the folder after that file keeps an upgrade from running stale machine code.
    package = Path(__file__).parent
    version = hashlib.sha256((package / "_numerics.py").read_bytes()).hexdigest()[:12]
    if numba.config.CACHE_DIR:
        base = Path(numba.config.CACHE_DIR)
    elif os.access(package, os.W_OK):
        base = package / "__pycache__"
    else:
        base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tsydb"
    return str(base / f"kernels-{version}")


CACHE_FOLDER = _cache_folder()


def kernel(function: Function) -> Function:
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, CACHE_FOLDER
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def core_count() -> int:
    """The cores that this process may use, unless NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)


def threads() -> ThreadPoolExecutor:
    """For kernels, which release the GIL."""
    return ThreadPoolExecutor(core_count())
