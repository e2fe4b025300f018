"""The record of one run of forward code: a row for each number that it computed.

A *cell* stands for one traced number. It is complex: a constant factor, plus i times the row that
the factor multiplies. Row 0 is the number one, so a plain float is its own cell, and numpy can
slice, join and broadcast cells and constants alike.
"""

import inspect
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from clupea.autodiff import operations as op
from clupea.errors import ClupeaError

Cells: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.int32]

_FIRST_ROOM = 1 << 16
_LIBRARIES = ("clupea.autodiff.", "numpy.", "scipy.")


class TraceError(ClupeaError):
    """Forward code did something that a tape cannot repeat."""

    def __init__(self, problem: str, place: str | None = None) -> None:
        super().__init__(f"{place or model_line()}: {problem}")

    def __reduce__(self) -> tuple[Any, ...]:
        return ClupeaError, self.args


def model_line() -> str:
    """Where in the forward code the present call was made."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
        frame = frame.f_back
    return f"{Path(frame.f_code.co_filename)}, line {frame.f_lineno}" if frame else "the model"


class Recorder:
    def __init__(self, inputs: int) -> None:
        self.inputs, self.size = inputs, 0
        self.kind: Indices = np.empty(0, np.int32)
        self.x: Cells = np.empty(0, np.complex128)
        self.y: Cells = np.empty(0, np.complex128)
        self.solving = False
        self.loops: list[tuple[int, int, str]] = []  # each solver's GUESS, ROOT and line
        self.input_cells: Cells = self.record(op.INPUT, np.zeros(inputs + 1), 0.0)[1:]

    def record(self, kind: int, x: Any, y: Any) -> Any:
        """The cells of one operation on cells or constants, which broadcast."""
        shape = np.broadcast(x, y)
        start = self.size
        self.size = end = start + shape.size
        if end > self.kind.size:
            self._grow(start)
        if not shape.ndim:
            self.kind[start], self.x[start], self.y[start] = kind, x, y
            return np.complex128(1, start)
        self.kind[start:end] = kind
        self.x[start:end].reshape(shape.shape)[...] = x
        self.y[start:end].reshape(shape.shape)[...] = y
        cells = np.empty(shape.size, np.complex128)
        cells.real, cells.imag = 1, np.arange(start, end)
        return cells.reshape(shape.shape)

    def accumulate(self, kind: int, cells: Cells) -> Cells:
        """Running sums or products along the last axis, which is not empty."""
        start = self.size
        running: Cells = self.record(kind, 0.0, cells)
        before = self.x[start : self.size].reshape(cells.shape)
        before[..., 0], before[..., 1:] = float(kind == op.MULTIPLY), running[..., :-1]
        return running

    def refuse_leaks(self, outputs: Cells) -> None:
        """Inside a solver, numbers lack the derivative that comes through its unknown."""
        if not self.loops:
            return
        loop = np.zeros(self.size, np.int32)
        for number, (guess, root, _) in enumerate(self.loops, 1):
            loop[guess:root] = number
        reader = np.where(self.kind[: self.size] == op.ROOT, np.roll(loop, 1), loop)
        x, y = self.x[: self.size], self.y[: self.size]
        for cells, inside in ((x, reader), (y, reader), (outputs, 0)):
            read = loop[cells.imag.astype(np.int64)]
            for number in read[(read > 0) & (read != inside)][:1]:
                problem = "a number computed inside this solver's residual is used outside it"
                raise TraceError(problem, self.loops[number - 1][2])

    def _grow(self, used: int) -> None:
        for name in ("kind", "x", "y"):
            old = getattr(self, name)
            new = np.empty(max(4 * self.size, _FIRST_ROOM), old.dtype)
            new[:used] = old[:used]
            setattr(self, name, new)
