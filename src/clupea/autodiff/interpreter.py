"""The one kernel that runs every model, at a different point in each lane."""

import math
from typing import NamedTuple

from clupea.arrays import Floats
from clupea.autodiff import lanes
from clupea.autodiff import operations as op
from clupea.autodiff.compiled import inner_kernel, kernel
from clupea.autodiff.functions import MAX_NEWTON_STEPS, SMALL_ROOT
from clupea.autodiff.lanes import Vector, choose, load, multiply_add, spread, store
from clupea.autodiff.recorder import Indices

SHORT_SUMS = 16  # plus the number of terms
LONG_SUM = 21


class Program(NamedTuple):
    """Blocks of instructions with one opcode. An instruction's code is the places in `work` of two
    operands for each term, and then of its result. Each term has a factor."""

    block_count: int
    headers: Indices  # (blocks, 2) opcode and length
    code: Indices
    factors: Floats
    work: Floats  # (slots, LANES) the number one, the inputs, and then the rest


@kernel
def run(program: Program, tolerance: float) -> None:
    interpret(program, tolerance)


@inner_kernel
def interpret(program: Program, tolerance: float) -> None:
    """`tolerance` is the solvers'."""
    _, headers, code, factors, work = program
    block, i, k, newton_steps = 0, 0, 0, 0
    loop = (0, 0, 0)
    zero, one = spread(0.0), spread(1.0)
    while block < program.block_count:
        opcode, length = headers[2 * block], headers[2 * block + 1]
        block += 1
        if opcode == op.MULTIPLY:
            for _ in range(length):
                store(work, code[i + 2], load(work, code[i]) * load(work, code[i + 1]))
                i += 3
            k += length
        elif opcode > SHORT_SUMS:
            if opcode == SHORT_SUMS + 2:
                for _ in range(length):
                    store(work, code[i + 4], _plus(program, i + 2, k + 1, _term(program, i, k)))
                    i, k = i + 5, k + 2
            elif opcode == SHORT_SUMS + 3:
                for _ in range(length):
                    total = _plus(program, i + 2, k + 1, _term(program, i, k))
                    store(work, code[i + 6], _plus(program, i + 4, k + 2, total))
                    i, k = i + 7, k + 3
            else:
                for _ in range(length):
                    terms = opcode - SHORT_SUMS
                    if opcode == LONG_SUM:
                        terms, i = code[i], i + 1
                    total = other = zero
                    for _ in range(terms):
                        total, other = other, _plus(program, i, k, total)
                        i, k = i + 2, k + 1
                    store(work, code[i], total + other)
                    i += 1
        elif opcode == op.ROOT:
            guess, step = load(work, code[i]), load(work, code[i + 1])
            lower, upper, root = spread(factors[k]), spread(factors[k + 1]), guess - step
            small = spread(tolerance) * (lanes.absolute(guess) + spread(SMALL_ROOT))
            moving = small < lanes.absolute(step)
            newton_steps += 1
            if lanes.any_lane(moving) and newton_steps < MAX_NEWTON_STEPS:
                least, most = spread(0.5) * (guess + lower), spread(0.5) * (guess + upper)
                root = choose(root < least, least, choose(most < root, most, root))
                store(work, code[i], choose(moving, root, guess))
                block, i, k = loop
            else:
                failed = moving | (root < lower) | (upper < root)
                store(work, code[i + 4], choose(failed, spread(math.nan), root))
                i, k = i + 5, k + 2
        else:
            for _ in range(length):
                x = spread(factors[k]) * load(work, code[i])
                if opcode == op.EXP:
                    x = lanes.exp(x)
                elif opcode == op.RECIPROCAL:
                    x = one / x
                elif opcode == op.LOG:
                    x = lanes.log(x)
                elif opcode == op.GATE:
                    y = load(work, code[i + 1])
                    x = choose(lanes.absolute(y) <= zero, zero, x * y)
                elif opcode == op.STEP:
                    x = choose(zero < x, one, choose(x <= zero, zero, x))
                elif opcode == op.EXPM1:
                    x = lanes.expm1(x)
                elif opcode == op.LOG1P:
                    x = lanes.log1p(x)
                elif opcode == op.SQRT:
                    x = lanes.sqrt(x)
                store(work, code[i + 2], x)
                i, k = i + 3, k + 1
            if opcode == op.GUESS:
                loop, newton_steps = (block, i, k), 0


@inner_kernel
def _term(program: Program, i: int, k: int) -> Vector:
    _, _, code, factors, work = program
    term: Vector = spread(factors[k]) * load(work, code[i]) * load(work, code[i + 1])
    return term


@inner_kernel
def _plus(program: Program, i: int, k: int, total: Vector) -> Vector:
    _, _, code, factors, work = program
    return multiply_add(spread(factors[k]) * load(work, code[i]), load(work, code[i + 1]), total)
