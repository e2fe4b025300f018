"""From a kernel's Python to an object file. Only this needs numba, which is slow to start."""

from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types
from numba.extending import intrinsic, register_jitable

import clupea.autodiff.vectors  # noqa: F401
from clupea.arrays import element_type

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_registered: set[Callable[..., Any]] = set()


def machine_code(
    function: Callable[..., None],
    kinds: Sequence[Any],
    inner_kernels: Sequence[Callable[..., Any]],
    entry: str,
    machine: Any,
) -> bytes:
    """An object file with one C function, `entry`, which takes the address of its arguments."""
    for callee in {function, *inner_kernels} - _registered:
        register_jitable(**_OPTIONS)(callee)
        _registered.add(callee)
    arguments = types.Tuple([_numba_type(kind) for kind in kinds])

    def read(context: Any, builder: Any, _: Any, values: Any) -> Any:
        layout = context.get_value_type(arguments)
        return builder.load(builder.bitcast(values[0], layout.as_pointer()), typ=layout)

    unpack = intrinsic(lambda _, address: (arguments(address), read))
    compiled = numba.cfunc(types.void(types.voidptr))(lambda address: function(*unpack(address)))
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name == compiled.native_name:
            symbol.name = entry
        elif not symbol.is_declaration:
            symbol.linkage = llvm.Linkage.internal
    # With all else private, LLVM sees that nothing raises, and drops the calls into numba.
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    needed = [f.name for f in module.functions if f.is_declaration and f.name[:5] != "llvm."]
    if needed:
        raise TypeError(f"The kernel {function.__name__} calls outside itself: {needed}")
    return bytes(machine.emit_object(module))


def _numba_type(kind: Any) -> Any:
    if kind in (int, float):
        return types.int64 if kind is int else types.float64
    if hasattr(kind, "_fields"):
        fields = [_numba_type(field) for field in kind.__annotations__.values()]
        return types.BaseTuple.from_types(fields, kind)
    return types.CPointer(numba.from_dtype(element_type(kind)))
