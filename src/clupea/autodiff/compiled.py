"""The `kernel` decorator: machine code that numba makes once, and that loads without numba.

In a kernel an array is a bare pointer: it has one index, no size and no methods. Kernels allocate
nothing and raise nothing. No sum is reordered, so no bit depends on where arrays lie in memory.
"""

import ctypes
import hashlib
import os
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import llvmlite
import llvmlite.binding as llvm

from clupea.arrays import element_type
from clupea.disk_cache import cache_root, remembered
from clupea.source_digest import source_digests

Arguments = ParamSpec("Arguments")
Function = TypeVar("Function", bound=Callable[..., Any])

_ENTRY = "clupea_kernel"
_inner_kernels: list[Callable[..., Any]] = []
_loading = threading.Lock()


def inner_kernel(function: Function) -> Function:
    """Lets kernels call `function`."""
    _inner_kernels.append(function)
    return function


class Kernel(Generic[Arguments]):
    """Its arguments are annotated as int, float, an array type, or a NamedTuple of those."""

    def __init__(self, function: Callable[Arguments, None]) -> None:
        self.function = function
        self._kinds = [kind for name, kind in function.__annotations__.items() if name != "return"]
        self._entry: Any = None

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> None:
        self.bind(*arguments, **named)()

    def bind(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> Callable[[], None]:
        """A call with these positional arguments that is quick to repeat."""
        self.load()
        call = partial(self._entry, b"".join(_packed(self._kinds, arguments)))
        call.__dict__["keeps_alive"] = arguments
        return call

    def load(self) -> None:
        """Read the machine code from the cache, compiling it first if it is not there."""
        with _loading:
            if self._entry is None:
                self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
                self._engine.add_object_file(llvm.ObjectFileRef.from_data(self._machine_code()))
                self._engine.finalize_object()
                address = self._engine.get_function_address(_ENTRY)
                self._entry = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(address)

    def _machine_code(self) -> bytes:
        source = source_digests(self.function.__module__)
        identity = repr((llvmlite.__version__, llvm.get_process_triple(), cpu_target(), source))
        digest = hashlib.sha256(identity.encode()).hexdigest()[:20]
        return remembered(cache_folder() / f"{self.function.__name__}-{digest}.bin", self._compile)

    def _compile(self) -> bytes:
        from clupea.autodiff.compiler import machine_code

        return machine_code(self.function, self._kinds, _inner_kernels, _ENTRY, _machine())


kernel = Kernel


def cache_folder() -> Path:
    return cache_root() / "kernels"


@cache
def cpu_target() -> tuple[str, str]:
    """The CPU's name and features: this machine's, unless numba's variables name others."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None and not name:
        with suppress(RuntimeError):  # LLVM cannot read them on every system
            features = llvm.get_host_cpu_features().flatten()
    return name or llvm.get_host_cpu_name(), features or ""


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = cpu_target()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(name, features, opt=3, jit=True)


def _packed(kinds: Any, arguments: Any) -> Iterator[bytes]:
    """Eight bytes for each number or array, in order."""
    for kind, argument in zip(kinds, arguments, strict=True):
        if kind in (int, float):
            yield struct.pack("q" if kind is int else "d", argument)
        elif isinstance(argument, tuple):
            yield from _packed(kind.__annotations__.values(), argument)
        elif argument.dtype == element_type(kind) and argument.flags.carray:
            yield struct.pack("Q", argument.ctypes.data)
        else:
            raise TypeError(f"A kernel needs a contiguous {kind}, not {argument!r}")
