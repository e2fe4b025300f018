"""All the machine code that fits and chains need."""

from clupea.autodiff import graph, interpreter, schedule
from clupea.inference import nuts_transition, whitened


def load_kernels() -> None:
    """Compile whatever the cache lacks, so that the jobs which follow only read it."""
    graph.copy_rows.load()
    graph.differentiate.load()
    schedule.list_instructions.load()
    schedule.write_code.load()
    interpreter.run.load()
    nuts_transition.transitions.load()
    whitened.evaluate.load()
