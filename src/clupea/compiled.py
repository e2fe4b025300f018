"""The `kernel` decorator: numba, with a cache that cannot go stale or cross between CPUs."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from clupea.errors import ClupeaError
from clupea.source_digest import source_digests

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering sums lets loops vectorise. Infinity and NaN keep their meaning: they mark the edge
# of the parameter space.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
# LLVM leaves a vector loop for the scalar one, which rounds differently, when two arrays start
# within one unrolled step of each other. A step longer than the arrays (256 bytes with AVX-512)
# lets the allocator decide the last bit of a gradient, and so a whole chain. Steps of one vector
# cannot be longer than an array that enters the loop, and are no slower on loops as short as ours.
for _option in ("--force-target-max-vector-interleave=1", "--enable-epilogue-vectorization=false"):
    llvmlite.binding.set_option("", _option)


class _SelfContainedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Machine code that calls its own copies of other kernels.

    Each caller optimises its callees anew, so the copies round differently. numba leaves them as
    weak symbols, and the first one loaded serves all: a process that compiled a model would give
    other chains than one that read it from the cache.
    """

    _final_module: Any

    def _finalize_final_module(self) -> None:
        for_callers, self._final_module = self._final_module, self._final_module.clone()
        for function in self._final_module.functions:
            if function.linkage == llvmlite.binding.Linkage.linkonce_odr:
                function.linkage = llvmlite.binding.Linkage.internal
        super()._finalize_final_module()
        self._final_module = for_callers


class _SelfContainedCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _SelfContainedLibrary(
            state.targetctx.codegen(), state.func_id.func_qualname
        )
        state.library.enable_object_caching()
        return super().define_pipelines()


class _SharedCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged or outdated cache can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """numba updates its index without a lock, so two jobs could give two signatures one file.

        A full or read-only disk only means compiling again next time.
        """
        from filelock import FileLock

        if any(map(_defined_elsewhere, signature)):
            return
        with suppress(OSError), FileLock(Path(self.cache_path) / ".lock"):
            super().save_overload(signature, compiled)


def _defined_elsewhere(argument_type: Any) -> bool:
    """An index that names a class from a notebook or a test cannot be read by other processes."""
    if not isinstance(argument_type, numba.types.BaseNamedTuple):
        return False
    return not argument_type.instance_class.__module__.startswith("clupea.")


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, or load it from the cache."""
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """A kernel that Python must never call. Without that entry it compiles a quarter sooner."""
    return _compiled(function, no_cfunc_wrapper=True, no_cpython_wrapper=True)


def _compiled(function: Function, **options: bool) -> Function:
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(function.__module__))
    try:
        dispatcher = numba.njit(
            error_model="numpy",
            fastmath=_FAST_MATH,
            pipeline_class=_SelfContainedCompiler,
            **options,
        )(function)
        dispatcher._cache = _SharedCache(function)  # what `cache=True` does, with a subclass
        return cast(Function, dispatcher)
    finally:
        numba.config.CACHE_DIR = previous


def as_argument(function: Any, *arguments: Any) -> Any:
    """A kernel, compiled for `arguments`, in a form that another cached kernel can be handed."""
    signature = tuple(numba.typeof(argument) for argument in arguments)
    function.compile(signature)
    return numba.types.CompileResultWAP(function.overloads[signature])


@cache
def cache_folder(module: str) -> Path:
    """A folder for each CPU type and each version of the source behind `module`.

    numba watches only the file that defines a function, not those of the functions it calls, and
    two CPU types that write to one index at once can be handed each other's machine code.
    """
    cpu_features = llvmlite.binding.get_host_cpu_features().flatten()
    identity = repr((numba.__version__, cpu_features, source_digests(module)))
    digest = hashlib.sha256(identity.encode()).hexdigest()[:16]
    return _cache_root() / f"{llvmlite.binding.get_host_cpu_name()}" / f"{module}-{digest}"


@cache
def _cache_root() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache / "clupea")
    nearest = next(folder for folder in (root, *root.absolute().parents) if folder.exists())
    if os.access(nearest, os.W_OK):
        return root
    # Cached machine code is executed, so it must not come from a folder that others can write.
    private = Path(tempfile.gettempdir()) / f"clupea-kernels-{os.getuid()}"
    private.mkdir(mode=0o700, exist_ok=True)
    found = private.lstat()
    if found.st_uid != os.getuid() or found.st_mode & 0o077:
        raise ClupeaError(f"Cannot cache compiled code in {root}. Set NUMBA_CACHE_DIR.")
    return private
