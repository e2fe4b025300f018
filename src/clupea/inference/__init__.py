"""Modes, samplers, convergence and the bootstrap, for any model."""
