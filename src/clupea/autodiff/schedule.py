"""A graph into a program: long sums, blocks of like instructions, and few slots of memory."""

from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.autodiff import operations as op
from clupea.autodiff.compiled import inner_kernel, kernel
from clupea.autodiff.graph import Graph
from clupea.autodiff.interpreter import LONG_SUM, SHORT_SUMS, Program
from clupea.autodiff.lanes import LANES, aligned_zeros
from clupea.autodiff.recorder import Indices

_BLOCKS_SEARCHED = 8
_OPCODES = 32


class _Instructions(NamedTuple):
    """One for each node that is computed. Each has terms: a factor times two nodes."""

    counts: Ints  # (3,) instructions, terms and blocks
    node: Indices
    block: Indices
    first_term: Indices
    factor: Floats
    x: Indices
    y: Indices
    opcode: Indices  # by block


def schedule(graph: Graph, inputs: int, outputs: Indices) -> tuple[Program, Indices]:
    """The program, and the slots in which it leaves the nodes `outputs`."""
    size = int(graph.size[0])
    uses, block_of = np.zeros((2, size), np.int32)
    uses[outputs] = 2
    node, block, first_term, opcode, x, y = np.empty((6, 2 * size + 1), np.int32)
    scratch = np.empty((2, 2 * size), np.int32)
    factor, stacked_factor = np.empty((2, 2 * size))
    counts = np.zeros(3, np.int64)
    listed = _Instructions(counts, node, block, first_term, factor, x, y, opcode)
    latest = np.zeros(_OPCODES, np.int32)
    list_instructions(graph, listed, uses, block_of, latest, scratch[0], scratch[1], stacked_factor)
    count, terms, blocks = counts.tolist()
    order = np.argsort(block[:count], kind="stable")
    lengths = np.bincount(block[:count], minlength=blocks + 1)[1:]
    headers = np.column_stack([opcode[1 : blocks + 1], lengths]).astype(np.int32)
    code, factors = np.empty(2 * (count + terms), np.int32), np.empty(terms)
    slot, last_use = np.arange(size, dtype=np.int32), np.zeros(size, np.int32)
    last_use[outputs], last_use[: inputs + 1] = count, count
    counts[2] = inputs + 1
    write_code(listed, order, slot, last_use, scratch[0], scratch[1], code, factors)
    work = aligned_zeros((counts[2], LANES))
    work[0] = 1
    return Program(blocks, headers, code, factors, work), slot[outputs]


@kernel
def list_instructions(
    graph: Graph,
    listed: _Instructions,
    uses: Indices,
    block_of: Indices,
    latest: Indices,
    earlier: Indices,
    stack: Indices,
    stacked_factor: Floats,
) -> None:
    """A sum takes in the products, and the sums, that nothing else needs.

    An instruction joins a recent block of its own opcode that follows its operands, or starts one.
    `latest` is each opcode's last block, and `earlier` each block's forerunner.
    """
    for i in range(graph.size[0] - 1, 0, -1):
        if uses[i]:
            for operand in (graph.x[i], graph.y[i]):
                taken_in = graph.kind[i] == op.ADD and graph.kind[operand] <= op.MULTIPLY
                shared = uses[operand] and graph.kind[operand] == op.ADD
                uses[operand] = max(uses[operand], 1 if taken_in and not shared else 2)
    count, terms, blocks, barrier = 0, 0, 0, 0
    for i in range(1, graph.size[0]):
        opcode, first = int(graph.kind[i]), terms
        if uses[i] < 2 or opcode == op.INPUT:
            continue
        if opcode == op.ADD:
            terms = _list_terms(graph, listed, uses, i, terms, stack, stacked_factor)
            opcode = SHORT_SUMS + terms - first if terms - first <= 4 else LONG_SUM
        else:
            listed.factor[terms], listed.x[terms] = graph.x_factor[i], graph.x[i]
            listed.y[terms] = graph.y[i]
            terms += 1
            if opcode == op.NEWTON:
                opcode = SHORT_SUMS + 1
            elif opcode == op.ROOT:
                listed.factor[terms], listed.x[terms], listed.y[terms] = graph.y_factor[i], 0, 0
                terms += 1
        ready = barrier + 1
        for k in range(first, terms):
            ready = max(ready, block_of[listed.x[k]], block_of[listed.y[k]])
        block, candidate = 0, latest[opcode]
        for _ in range(_BLOCKS_SEARCHED):
            if candidate < ready:
                break
            block, candidate = candidate, earlier[candidate]
        if not block:
            block = blocks = blocks + 1
            listed.opcode[block], earlier[block], latest[opcode] = opcode, latest[opcode], block
        if opcode in (op.GUESS, op.ROOT):
            barrier = block
        listed.node[count], listed.block[count], listed.first_term[count] = i, block, first
        block_of[i] = block
        count += 1
    listed.first_term[count] = terms
    listed.counts[0], listed.counts[1], listed.counts[2] = count, terms, blocks


@inner_kernel
def _list_terms(
    graph: Graph,
    listed: _Instructions,
    uses: Indices,
    top: int,
    terms: int,
    stack: Indices,
    stacked_factor: Floats,
) -> int:
    stack[0], stacked_factor[0], depth, constant = top, 1.0, 1, 0.0
    while depth:
        depth -= 1
        i, factor = stack[depth], stacked_factor[depth]
        if not i:
            constant += factor
        elif i == top or (uses[i] == 1 and graph.kind[i] == op.ADD):
            stack[depth], stacked_factor[depth] = graph.x[i], factor * graph.x_factor[i]
            stack[depth + 1], stacked_factor[depth + 1] = graph.y[i], factor * graph.y_factor[i]
            depth += 2
        else:
            x, y = (graph.x[i], graph.y[i]) if uses[i] == 1 else (i, np.int32(0))
            listed.factor[terms], listed.x[terms], listed.y[terms] = factor, x, y
            terms += 1
    if constant != 0:
        listed.factor[terms], listed.x[terms], listed.y[terms] = constant, 0, 0
        terms += 1
    return terms


@kernel
def write_code(
    listed: _Instructions,
    order: Ints,
    slot: Indices,
    last_use: Indices,
    free: Indices,
    held: Indices,
    code: Indices,
    factors: Floats,
) -> None:
    """A slot is used again once its node has been read for the last time, which keeps the work in
    the CPU's cache. What a solver's loop reads from before it is `held` until the loop ends."""
    for position in range(listed.counts[0]):
        for k in range(listed.first_term[order[position]], listed.first_term[order[position] + 1]):
            for operand in (listed.x[k], listed.y[k]):
                last_use[operand] = max(last_use[operand], position)
    slots, free_count, held_count, words, terms, guess = listed.counts[2], 0, 0, 0, 0, 0
    for position in range(listed.counts[0]):
        i = order[position]
        opcode = listed.opcode[listed.block[i]]
        first, end = listed.first_term[i], listed.first_term[i + 1]
        if opcode == LONG_SUM:
            code[words] = end - first
            words += 1
        for k in range(first, end):
            factors[terms] = listed.factor[k]
            terms += 1
            for operand in (listed.x[k], listed.y[k]):
                code[words] = slot[operand] * LANES
                words += 1
                if last_use[operand] == position and operand < guess:
                    held[held_count], last_use[operand] = slot[operand], -1
                    held_count += 1
                elif last_use[operand] == position:
                    free[free_count], last_use[operand] = slot[operand], -1
                    free_count += 1
        if opcode == op.GUESS:
            guess = listed.node[i]
        elif opcode == op.ROOT:
            for k in range(held_count):
                free[free_count + k] = held[k]
            free_count, held_count, guess = free_count + held_count, 0, 0
        if free_count:
            free_count -= 1
            slot[listed.node[i]] = free[free_count]
        else:
            slot[listed.node[i]] = slots
            slots += 1
        code[words] = slot[listed.node[i]] * LANES
        words += 1
    listed.counts[2] = slots
