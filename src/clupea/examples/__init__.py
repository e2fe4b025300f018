"""Simulated records, whose truth is known."""
