"""The kinds of node in a graph. Node 0 is the number one, and the inputs come next.

A node's operands x and y are each a constant factor times an earlier node.
"""

ADD, MULTIPLY = 0, 1
GATE = 2  # x * y, but zero where y is zero whatever x is; y has no derivative
RECIPROCAL, EXP, LOG, EXPM1, LOG1P, SQRT = range(3, 9)
STEP = 9  # 1 where x is positive, and otherwise 0
GUESS = 10  # the unknown of a solver, starting at x; the nodes from here to its ROOT are a loop
ROOT = 11  # the GUESS x less the Newton step y; its two factors are the bounds
# The Newton step: the residual x times its reciprocal slope y. Giving y no derivative is the
# implicit function theorem. As traced, x is the GUESS and y the residual.
NEWTON = 12
INPUT = 13
SUBTRACT, DIVIDE = 14, 15  # only traced; the graph has them in terms of the others
