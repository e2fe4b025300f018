"""Derivatives from forward code: tracing, the tape, and the kernels that run it in lanes."""
