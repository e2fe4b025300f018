"""Traced rows into a graph without trivial or repeated nodes, and its reverse derivative.

A *value* here is a pair: a constant factor, and the node that it multiplies.
"""

from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.autodiff import operations as op
from clupea.autodiff.compiled import inner_kernel, kernel
from clupea.autodiff.recorder import Cells, Indices, Recorder

_NODES_PER_ROW = 24  # more than a row, its derivative and its share of a Newton step can make
_USERS_SEARCHED = 8
_LARGEST_FACTOR = 1e30


class Graph(NamedTuple):
    size: Ints  # (1,)
    kind: Indices
    x: Indices
    y: Indices
    x_factor: Floats
    y_factor: Floats
    newest_user: Indices  # of the nodes whose x this is
    older_user: Indices  # the node before this one that has the same x


class _Adjoints(NamedTuple):
    factor: Floats
    node: Indices
    exposed: Indices  # 0 if a node counts only through gates, so that it may be NaN unnoticed


def build_graph(
    recorder: Recorder, outputs: Cells, gradient: bool
) -> tuple[Graph, Floats, Indices]:
    """The graph and the values of `outputs`; with `gradient`, then that of the first output."""
    rows, wanted = recorder.size, outputs.size + gradient * recorder.inputs
    room = _NODES_PER_ROW * rows  # only what is used is ever touched
    kind, x, y, newest, older, nodes, exposed = np.empty((7, room), np.int32)
    x_factor, y_factor, factors = np.empty((3, room))
    graph = Graph(np.zeros(1, np.int64), kind, x, y, x_factor, y_factor, newest, older)
    adjoints = _Adjoints(factors, nodes, exposed)
    row_factor, row_node = np.empty(rows), np.empty(rows, np.int32)
    operands = (recorder.x.view(np.float64), recorder.y.view(np.float64))
    copy_rows(graph, adjoints, rows, recorder.kind, *operands, row_factor, row_node)
    factor, node = np.empty(wanted), np.empty(wanted, np.int32)
    row = outputs.imag.astype(np.int64)
    factor[: row.size], node[: row.size] = outputs.real * row_factor[row], row_node[row]
    if gradient:
        differentiate(graph, adjoints, factor[0], node[0])
        inputs = slice(1, recorder.inputs + 1)
        factor[row.size :], node[row.size :] = factors[inputs], nodes[inputs]
    return graph, factor, node


@kernel
def copy_rows(
    graph: Graph,
    adjoints: _Adjoints,
    rows: int,
    kinds: Indices,
    xs: Floats,
    ys: Floats,
    factor: Floats,
    node: Indices,
) -> None:
    """Writes each row's value to `factor` and `node`."""
    for row in range(rows):
        kind, x_row, y_row = int(kinds[row]), int(xs[2 * row + 1]), int(ys[2 * row + 1])
        a, x, b, y = xs[2 * row], 0, ys[2 * row], 0
        if kind != op.INPUT:
            x, y = node[x_row], node[y_row]
        if kind != op.INPUT and kind != op.ROOT:
            a, b = a * factor[x_row], b * factor[y_row]
        if kind == op.SUBTRACT:
            kind, b = op.ADD, -b
        elif kind == op.DIVIDE:
            kind = op.MULTIPLY
            b, y = _reciprocal(graph, b, y)
        elif kind == op.NEWTON:
            _sweep(graph, adjoints, b, y, x)
            c, z = _reciprocal(graph, adjoints.factor[x], adjoints.node[x])
            a, x, b, y = b * c, y, 1.0, z
        if kind == op.ADD:
            a, x = _add(graph, a, x, b, y)
        elif kind in (op.MULTIPLY, op.GATE):
            a, x = _multiply(graph, kind, a, x, b, y)
        else:
            a, x = 1.0, _node(graph, kind, a, x, b, y)
        factor[row], node[row] = a, x


@kernel
def differentiate(graph: Graph, adjoints: _Adjoints, factor: float, node: int) -> None:
    _sweep(graph, adjoints, factor, node, 1)


@inner_kernel
def _sweep(graph: Graph, adjoints: _Adjoints, factor: float, top: int, lowest: int) -> None:
    """Add the nodes for the derivative of one value in each node from `lowest` on."""
    for i in range(lowest, graph.size[0]):
        adjoints.factor[i], adjoints.node[i], adjoints.exposed[i] = 0.0, 0, 0
    adjoints.factor[top], adjoints.node[top], adjoints.exposed[top] = factor, 0, 1
    for i in range(top, lowest, -1):
        kind, bar_factor, bar = graph.kind[i], adjoints.factor[i], adjoints.node[i]
        a, x, b, y = graph.x_factor[i], graph.x[i], graph.y_factor[i], graph.y[i]
        adjoints.exposed[y] |= adjoints.exposed[i]
        if kind != op.GATE:
            adjoints.exposed[x] |= adjoints.exposed[i]
        if bar_factor == 0 or kind in (op.STEP, op.GUESS, op.INPUT):
            continue
        times = op.MULTIPLY if adjoints.exposed[i] else op.GATE
        for side in range(2 if kind in (op.ADD, op.MULTIPLY) else 1):
            if side:
                a, x, b, y = b, y, a, x
            target, c, owed = x, a * bar_factor, bar
            if kind == op.ROOT:
                target, c = y, -bar_factor
            elif kind == op.GATE:
                c, owed = _multiply(graph, kind, c, bar, b, y)
            elif kind == op.MULTIPLY and graph.kind[x] == op.RECIPROCAL and x > lowest:
                # For a quotient, this shares a product with the numerator's derivative.
                target = graph.x[x]
                adjoints.exposed[target] |= adjoints.exposed[i]
                c, owed = _multiply(graph, times, -1.0, x, c, bar)
                c, owed = _multiply(graph, times, 1.0, i, c, owed)
            elif kind != op.ADD:
                product = kind in (op.MULTIPLY, op.NEWTON)
                slope_factor, slope = (1.0, y) if product else _slope(graph, i)
                c, owed = _multiply(graph, times, slope_factor, slope, c, bar)
            if target >= lowest:
                c, owed = _add(graph, adjoints.factor[target], adjoints.node[target], c, owed)
                adjoints.factor[target], adjoints.node[target] = c, owed


@inner_kernel
def _slope(graph: Graph, i: int) -> tuple[float, int]:
    """The derivative of a function in its argument."""
    kind, a, x = graph.kind[i], graph.x_factor[i], graph.x[i]
    if kind == op.EXP:
        return 1.0, i
    if kind == op.EXPM1:
        return _add(graph, 1.0, i, 1.0, 0)
    if kind == op.RECIPROCAL:
        return _multiply(graph, op.MULTIPLY, -1.0, i, 1.0, i)
    if kind == op.SQRT:
        a, x = 2.0, i
    elif kind == op.LOG1P:
        a, x = _add(graph, a, x, 1.0, 0)
    return _reciprocal(graph, a, x)


@inner_kernel
def _add(graph: Graph, a: float, x: int, b: float, y: int) -> tuple[float, int]:
    if a == 0:
        return b, y
    if b == 0 or x == y:
        return a + b, x
    return 1.0, _node(graph, op.ADD, a, x, b, y) if x > y else _node(graph, op.ADD, b, y, a, x)


@inner_kernel
def _multiply(graph: Graph, kind: int, a: float, x: int, b: float, y: int) -> tuple[float, int]:
    if a == 0 or b == 0:
        return 0.0, 0
    if kind == op.MULTIPLY and x < y:
        x, y = y, x
    product = _node(graph, kind, 1.0, x, 1.0, y) if y else x
    # Over many years a factor could overflow while its node shrinks to match.
    if product and not 1 / _LARGEST_FACTOR < abs(a * b) < _LARGEST_FACTOR:
        return 1.0, _node(graph, op.ADD, a * b, product, 0.0, 0)
    return a * b, product


@inner_kernel
def _reciprocal(graph: Graph, a: float, x: int) -> tuple[float, int]:
    return 1 / a, _node(graph, op.RECIPROCAL, 1.0, x, 0.0, 0) if x and a else 0


@inner_kernel
def _node(graph: Graph, kind: int, a: float, x: int, b: float, y: int) -> int:
    """A new node, unless the same one was made lately."""
    if kind < op.GUESS:
        i = graph.newest_user[x]
        for _ in range(_USERS_SEARCHED):
            if not i:
                break
            same = graph.kind[i] == kind and graph.y[i] == y
            if same and graph.x_factor[i] == a and graph.y_factor[i] == b:
                return int(i)
            i = graph.older_user[i]
    i = graph.size[0]
    graph.size[0] = i + 1
    graph.kind[i], graph.x_factor[i], graph.x[i], graph.y_factor[i], graph.y[i] = kind, a, x, b, y
    graph.newest_user[i], graph.older_user[i] = 0, 0
    if kind != op.INPUT:
        graph.older_user[i], graph.newest_user[x] = graph.newest_user[x], i
    return int(i)
